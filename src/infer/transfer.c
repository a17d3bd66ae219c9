/*
 * transfer.c
 *		Passing a summary from a parallel worker to its leader.
 *
 * Both run the same library, and no user can supply these bytes, so structs
 * travel as they are.  A pointer in one only tells whether what it pointed to
 * follows.
 */
#include "postgres.h"

#include "infer/summary.h"
#include "libpq/pqformat.h"
#include "miscadmin.h"

static void
send_block(StringInfo out, const void *block, Size size)
{
	if (size > 0)
		pq_sendbytes(out, block, (int) size);
}

static void *
receive_block(StringInfo in, Size size)
{
	if (size == 0)
		return NULL;
	return memcpy(palloc(size), pq_getmsgbytes(in, (int) size), size);
}

void
summary_send(StringInfo out, const Summary *summary)
{
	check_stack_depth();
	send_block(out, summary, sizeof(Summary));
	if (summary->scalars != NULL)
	{
		const Choices *choices = &summary->scalars->choices;

		send_block(out, summary->scalars, sizeof(ScalarSummary));
		send_block(out, choices->held, choices->nheld * sizeof(Choice));
	}
	send_block(out, summary->fields, summary->nfields * sizeof(Field));
	for (int i = 0; i < summary->nfields; i++)
	{
		send_block(out, summary->fields[i].key, summary->fields[i].length + 1);
		summary_send(out, summary->fields[i].values);
	}
	if (summary->items != NULL)
		summary_send(out, summary->items);
	if (summary->values != NULL)
		summary_send(out, summary->values);
}

Summary *
summary_receive(StringInfo in)
{
	Summary *summary = receive_block(in, sizeof(Summary));

	check_stack_depth();
	if (summary->scalars != NULL)
	{
		Choices *choices;

		summary->scalars = receive_block(in, sizeof(ScalarSummary));
		choices = &summary->scalars->choices;
		choices->held = receive_block(in, choices->nheld * sizeof(Choice));
	}
	summary->fields = receive_block(in, summary->nfields * sizeof(Field));
	for (int i = 0; i < summary->nfields; i++)
	{
		summary->fields[i].key =
			receive_block(in, summary->fields[i].length + 1);
		summary->fields[i].values = summary_receive(in);
	}
	if (summary->items != NULL)
		summary->items = summary_receive(in);
	if (summary->values != NULL)
		summary->values = summary_receive(in);
	return summary;
}
