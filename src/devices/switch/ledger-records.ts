/** The records of a ledger as JSON. That is a store format, so a new field is optional. */
import { z } from 'zod';
import type { Command } from '../commands/command.js';
import type { OwnedUnit, Snapshot } from '../compare/ownership.js';

const command: z.ZodType<Command> = z.object({
  line: z.string(),
  get children() {
    return z.array(command);
  },
  ownership: z.enum(['ours', 'lasting', 'mode']),
  undo: z.string().optional(),
  basis: z.union([z.string(), z.number()]).optional(),
  slot: z.string().optional(),
  bracket: z.tuple([z.string(), z.string()]).optional(),
  isFallback: z.boolean().optional(),
  isAllocated: z.boolean().optional(),
  owner: z.string().optional(),
});
const unit = z.object({ layer: z.string(), modes: z.array(z.string()), command });
export const storedEntry = unit.extend({
  order: z.int(),
  origin: z.enum(['added', 'adopted', 'borrowed']).optional(),
  displaced: z.array(command).optional(),
  carried: z.array(command).optional(),
  tolerated: z.array(z.string()).optional(),
  listsFallbacks: z.boolean().optional(),
  visible: z.array(z.string()).optional(),
  isPending: z.boolean().optional(),
  fillsTrunk: z.boolean().optional(),
  isLeftover: z.boolean().optional(),
});
export const storedSnapshot = unit.extend({
  owned: storedEntry.optional(),
  shown: z.array(command),
  atRisk: z.array(command).optional(),
  erased: z.array(command).optional(),
  lookAlikes: z.array(z.string()).optional(),
  deviation: z.object({ extra: z.array(z.string()), lacking: z.array(z.string()) }).optional(),
  follows: z.string().optional(),
});

export function toJson(record: OwnedUnit | Snapshot): string {
  const optional = ['displaced', 'tolerated', 'visible', 'erased'];
  return JSON.stringify(record, (name, value: unknown) =>
    optional.includes(name) && Array.isArray(value) && value.length === 0 ? undefined : value,
  );
}
