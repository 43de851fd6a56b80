// Columns that have no part in learning, and ride along to the output.

interface Typed<Type, Value> {
  name: string;
  type: Type;
  /** One for each row; null for a gap. */
  values: (Value | null)[];
}

export type MetadataColumn =
  | Typed<'number', number>
  | Typed<'text', string>
  | Typed<'boolean', boolean>
  | Typed<'list', (string | number | boolean | null)[]>;
