import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import type { Cell, Column } from '../../../shared/model/exported-table.ts';
import { inBatches, type Table } from '../table.ts';

const CELLS_PER_ROW_GROUP = 100_000;

const parquetTypes = {
  text: { element: { type: 'BYTE_ARRAY', converted_type: 'UTF8' }, convert: String },
  integer: { element: { type: 'INT64' }, convert: BigInt },
  number: { element: { type: 'DOUBLE' }, convert: Number },
} satisfies Record<Column['type'], { element: Partial<SchemaElement>; convert(cell: Cell & {}): unknown }>;

export function* writeParquet(table: Table): Generator<Uint8Array> {
  const { columns } = table;
  const bytes = new ByteWriter();
  const takeBytes = () => {
    const written = bytes.getBytes().slice();
    bytes.index = 0;
    return written;
  };
  const schema = columns.map(({ name, type }): SchemaElement => ({
    name,
    repetition_type: 'OPTIONAL',
    ...parquetTypes[type].element,
  }));
  const writer = new ParquetWriter({
    writer: bytes,
    schema: [{ name: 'root', num_children: columns.length }, ...schema],
  });
  for (const batch of inBatches(table, CELLS_PER_ROW_GROUP)) {
    const columnData = columns.map(({ name, type }, index) => ({
      name,
      offsetIndex: false,
      data: batch.map((row) => (row[index] === null ? null : parquetTypes[type].convert(row[index]))),
    }));
    // Both calls are synchronous, since the bytes go to memory.
    void writer.write({ columnData, rowGroupSize: batch.length });
    yield takeBytes();
  }
  void writer.finish();
  yield writer.num_rows === 0n ? withTypedEmptyList(takeBytes()) : takeBytes();
}

/** The writer gives an empty list of row groups no element type, and Arrow's reader refuses that. */
function withTypedEmptyList(file: Uint8Array): Uint8Array {
  const THRIFT_STRUCT = 0x0c;
  const noRowsThenUntypedList = Buffer.of(0x16, 0x00, 0x19, 0x00);
  const start = Buffer.from(file).lastIndexOf(noRowsThenUntypedList);
  return start < 0 ? file : file.with(start + noRowsThenUntypedList.length - 1, THRIFT_STRUCT);
}
