/**
 * Valid intent, less some services that are taken off the switches. What stands on one of those
 * goes with it, where a commit that did the same would be refused.
 */
import { type Input, type Reader, type Stage, Table } from './engine/index.js';

export const partialIntent: Input<boolean> = { otherwise: false };

const marks = new Table<true>('marks of partial intent');

export const markPartialIntent: Stage<void> = {
  writes: [marks],
  isConcerned: (update) => update.input(partialIntent),
  *run(update) {
    update.draft(marks).put('', true);
    yield;
  },
};

/** Ask only on the way to a refusal: each row that has asked is compiled again for every part. */
export function isPartial(read: Reader): boolean {
  return read.get(marks, '') ?? false;
}
