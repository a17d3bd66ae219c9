/*
 * unpack.c
 *		Detoasting a document, with a faster decoder for pglz.
 *
 * For a document over 2 kB, PostgreSQL's decompression takes longer than
 * validation.  It copies literals a byte at a time and calls memcpy() for each
 * match, since it may not stray past either buffer.  We pad both, and copy
 * whole words.  Anything unexpected is left to PostgreSQL to decode or report.
 *
 * The format is frozen on disk, and described in common/pg_lzcompress.c: each
 * control byte says, from its lowest bit, which of the next eight items are
 * matches and which are literal bytes.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "access/toast_compression.h"
#include "common/pg_lzcompress.h"
#include "compat.h"
#include "fmgr.h"
#include "json/unpack.h"
#include "port/pg_bitutils.h"

#define COPY_WIDTH 16
#define MIN_MATCH 3
#define LONG_MATCH (MIN_MATCH + 0x0F) /* this one has a third byte, to add */

/* How far past its end each buffer may be touched. */
#define INPUT_PADDING (1 + 8 * 3 + COPY_WIDTH)
#define OUTPUT_PADDING COPY_WIDTH

/* Past this, a padded copy of the input is not worth its memory. */
#define MAX_DECODED_BYTES (16 * 1024 * 1024)

/* A match may overlap its own output, to repeat a short run. */
static inline void
copy_match(char *out, Size distance, Size length)
{
	if (likely(distance >= COPY_WIDTH))
	{
		Size copied = 0;

		do
			memcpy(out + copied, out + copied - distance, COPY_WIDTH);
		while ((copied += COPY_WIDTH) < length);
	}
	else
	{
		for (Size i = 0; i < length; i++)
			out[i] = out[i - distance];
	}
}

/* False if the input is not exactly the output's worth of pglz. */
static bool
decode(const uint8 *in, const uint8 *in_end, char *start, const char *out_end)
{
	char *out = start;

	while (in < in_end && out < out_end)
	{
		uint32 control = *in++ | 0x100; /* the high bit marks the end */

		for (;;)
		{
			int nliterals = pg_rightmost_one_pos32(control);
			Size length;
			Size distance;
			bool is_long;

			memcpy(out, in, 8);
			in += nliterals;
			out += nliterals;
			control >>= nliterals + 1;
			if (control == 0 || out >= out_end)
				break;

			length = (in[0] & 0x0F) + MIN_MATCH;
			distance = (Size) (in[0] & 0xF0) << 4 | in[1];
			is_long = length == LONG_MATCH;
			length += in[2] & -(int) is_long;
			in += 2 + is_long;
			if (unlikely(distance - 1 >= (Size) (out - start) ||
						 length > (Size) (out_end - out)))
				return false;
			copy_match(out, distance, length);
			out += length;
		}
	}

	/* The last control byte's spare bits were taken for literals. */
	return out >= out_end && in - in_end == out - out_end;
}

/*
 * Decodes exactly "size" bytes into palloc'd memory, after room for a header.
 * NULL if the input is corrupt.
 */
char *
json_decode_pglz(const char *input, int input_size, int header, int size)
{
	Size padded_size = (Size) header + size + OUTPUT_PADDING;
	char *result = palloc(padded_size + input_size + INPUT_PADDING);
	uint8 *copy = (uint8 *) result + padded_size;
	char *out = result + header;

	memcpy(copy, input, input_size);
	memset(copy + input_size, 0, INPUT_PADDING);
	if (decode(copy, copy + input_size, out, out + size) ||
		pglz_decompress(input, input_size, out, size, true) == size)
		return result;
	pfree(result);
	return NULL;
}

static struct varlena *
decompress(struct varlena *datum)
{
	int size = (int) VARDATA_COMPRESSED_GET_EXTSIZE(datum);
	char *result = NULL;

	if (VARDATA_COMPRESSED_GET_COMPRESS_METHOD(datum) ==
			TOAST_PGLZ_COMPRESSION_ID &&
		size <= MAX_DECODED_BYTES)
		result = json_decode_pglz((char *) datum + VARHDRSZ_COMPRESSED,
								  (int) (VARSIZE(datum) - VARHDRSZ_COMPRESSED),
								  VARHDRSZ, size);
	if (result == NULL)
		return detoast_attr(datum);
	SET_VARSIZE(result, VARHDRSZ + size);
	return (struct varlena *) result;
}

/* A palloc'd copy of a datum that is compressed or out of line. */
struct varlena *
json_unpack(struct varlena *datum)
{
	struct varlena *fetched =
		VARATT_IS_EXTERNAL(datum) ? detoast_external_attr(datum) : datum;
	struct varlena *plain;

	if (!VARATT_IS_COMPRESSED(fetched))
		return fetched;
	plain = decompress(fetched);
	if (fetched != datum)
		pfree(fetched);
	return plain;
}
