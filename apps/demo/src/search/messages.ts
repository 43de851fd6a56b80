import type { BeforeAndAfter, ComparedQuery } from '@mlrank/adapter/internal';
import type { Contribution } from '@mlrank/adapter/model';

export const ROLES = ['corpus', 'queries', 'judgments'] as const;
export type Role = (typeof ROLES)[number];

export interface Run {
  /** Null for the help centre. */
  files: Record<Role, File> | null;
  keepIndex: boolean;
  offsets: boolean;
}

export interface Article {
  /** Its id, where it has no title. */
  title: string;
  text: string;
}

export interface Query extends ComparedQuery {
  /** Its id, where it has no text. */
  text: string;
}

export interface Outcome extends Pick<BeforeAndAfter, 'evaluation' | 'typical'> {
  /** The text of the adapter's file. */
  adapter: string;
  moves: readonly Contribution[];
  keepsIndex: boolean;
  trainingQueries: number;
  /** The held-out queries, from the largest gain to the largest loss. */
  queries: Query[];
  /** The documents that their results name, by row. */
  articles: Map<number, Article>;
  /** What was read, in sentences. */
  read: string[];
  warnings: string[];
}

export interface Reply {
  type: 'done';
  outcome: Outcome;
}
