/*
 * shim_list.c
 *		As much of the server's lists of pointers as the targets use.
 */
#include "postgres.h"

#include "nodes/pg_list.h"

List *
lappend(List *list, void *datum)
{
	if (list == NIL)
	{
		list = palloc(sizeof(List));
		*list = (List){.type = T_List,
					   .max_length = 1,
					   .elements = palloc(sizeof(ListCell))};
	}
	else if (list->length == list->max_length)
	{
		list->max_length *= 2;
		list->elements =
			repalloc(list->elements, list->max_length * sizeof(ListCell));
	}
	list->elements[list->length++].ptr_value = datum;
	return list;
}

void
list_free(List *list)
{
	if (list == NIL)
		return;
	pfree(list->elements);
	pfree(list);
}

List *
list_delete_last(List *list)
{
	if (list != NIL && --list->length > 0)
		return list;
	list_free(list);
	return NIL;
}
