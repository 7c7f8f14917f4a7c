/** What the steps of a comparison work on. Each of them may adjust a change that an earlier one has made. */
import type { Command } from '../commands/command.js';
import type { Goal, Unit } from '../commands/units.js';
import type { OwnedLines, OwnedUnit, Ownership, Snapshot } from './ownership.js';
import type { Conflict, Place } from './syntax.js';

export interface UnitChange {
  readonly key: string;
  readonly unit: Unit;
  readonly place: Place;
  /** What the switch has in the unit's place, and what it is to have. */
  found: Command[];
  target: Command[];
  /** The ledger's record of it now, and once the switch has the target. */
  readonly before: OwnedUnit | undefined;
  after: OwnedUnit | undefined;
  /** To be kept, because this is the first change since the unit was confirmed. */
  snapshot?: Snapshot | undefined;
  /** It is wanted as it was, and the switch has drifted from that. */
  isRepair?: boolean;
  /** It is a membership that the port leaves before all other steps, and then takes up again. */
  isRejoined?: true;
  readonly isPutBack: boolean;
  readonly conflicts: Conflict[];
  readonly foreignLines: string[];
}

export interface Context {
  readonly top: Place;
  readonly goal: Goal;
  readonly ownership: Ownership;
  readonly lines: OwnedLines;
}
