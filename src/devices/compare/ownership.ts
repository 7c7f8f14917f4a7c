/** What the ledger knows of a unit on a switch, and which shown lines that makes ours. */
import type { Command } from '../commands/command.js';
import type { Unit } from '../commands/units.js';
import type { Block } from './running-config.js';
import type { Origin, OurLines, Place, Syntax } from './syntax.js';

/** The basis of a unit that an interrupted edit was to make again: it may be either version. */
export const UNSETTLED = '?';

export interface OwnedUnit extends Unit {
  /** Undefined if that is not known, as in store format 1. */
  readonly origin?: Origin | undefined;
  /** The operator's lines that it has replaced. They return when it goes. */
  readonly displaced?: readonly Command[] | undefined;
  /** The operator's lines from the block that it takes the place of, until the switch has them again. */
  readonly carried?: readonly Command[] | undefined;
  /** The paths of the operator's lines that were in or beside it from the start. */
  readonly tolerated?: readonly string[] | undefined;
  /** Whether those include the operator's values in the place of fallbacks. Older records lack them. */
  readonly listsFallbacks?: boolean | undefined;
  /** Those of its lines that a switch may hide, and that this one was seen to show. */
  readonly visible?: readonly string[] | undefined;
  /** A line of it that a switch may hide is being sent, so its absence proves nothing. */
  readonly isPending?: boolean | undefined;
  /** With it, the list of a trunk has every VLAN. */
  readonly fillsTrunk?: boolean | undefined;
  /** It lasts, though nothing wants it any more. */
  readonly isLeftover?: boolean | undefined;
}

/** How a unit was before a change that is not confirmed yet. Its `command` is any version of it. */
export interface Snapshot extends Unit {
  readonly owned?: OwnedUnit | undefined;
  /** What was read in its place: our lines and the operator's alike. */
  readonly shown: readonly Command[];
  /** During a push: the operator's other lines in its interface. Afterwards: those that it has erased. */
  readonly atRisk?: readonly Command[] | undefined;
  readonly erased?: readonly Command[] | undefined;
  /** Until the lines that are sent have been read back: their paths, and those of the lines that start alike. */
  readonly lookAlikes?: readonly string[] | undefined;
  /** For a membership: the shared settings that the port had and its channel had not, and the reverse. */
  readonly deviation?: { readonly extra: string[]; readonly lacking: string[] } | undefined;
  /** For a mode, or a unit that was only repaired: the key of the changed unit with which it goes back. */
  readonly follows?: string | undefined;
}

export interface Ownership {
  get(key: string): OwnedUnit | undefined;
  snapshotOf(key: string): Snapshot | undefined;
  /** The keys that are known, of these or of all, oldest first. */
  inOrder(keys?: Iterable<string>): string[];
}

/** Whether two versions of a command mean the same. */
export function isSame(syntax: Syntax, a: Command | undefined, b: Command | undefined): boolean {
  const meaning = ({ line, basis = '', children }: Command): string[] =>
    syntax
      .canonical(line)
      .flatMap((each) => [
        `${each}\0${basis}`,
        ...children.flatMap(meaning).map((below) => `${each}\n${below}`),
      ]);
  const [first, second] = [a, b].map((each) => each && meaning(each).sort().join('\0'));
  return first === second;
}

/** Whether a unit is wanted just as the ledger has or had it, or neither wanted nor had. */
export function isWantedAs(
  syntax: Syntax,
  owned: OwnedUnit | undefined,
  wanted: Unit | undefined,
): boolean {
  return isSame(syntax, owned?.isLeftover ? undefined : owned?.command, wanted?.command);
}

/** Tells our lines from the operator's. It goes through the ledger only when first asked. */
export class OwnedLines implements OurLines {
  private index: Record<'made' | 'entered' | 'borrowed' | 'left', Set<Block>> | undefined;

  constructor(
    private readonly top: Place,
    private readonly ownership: Ownership,
  ) {}

  has(block: Block): boolean {
    return this.indexed().made.has(block);
  }

  isBorrowed(block: Block): boolean {
    return this.indexed().borrowed.has(block);
  }

  /** Whether it is a setting of ours that has outlasted its intent, and so counts as the operator's. */
  isLeftover(block: Block): boolean {
    return this.indexed().left.has(block);
  }

  /** Whether it is a mode with some line of ours in it. */
  leadsToOurs(block: Block): boolean {
    return this.indexed().entered.has(block);
  }

  private indexed(): NonNullable<OwnedLines['index']> {
    if (this.index) return this.index;
    const [made, entered, borrowed] = [new Set<Block>(), new Set<Block>(), new Set<Block>()];
    const left = new Set<Block>();
    const add = (place: Place, { line, children }: Command, to: Set<Block>): void => {
      for (const block of place.blocksOf(line)) to.add(block);
      for (const child of children) add(place.inside(line), child, to);
    };
    for (const key of this.ownership.inOrder()) {
      const unit = this.ownership.get(key);
      if (!unit) continue;
      let place = this.top;
      for (const mode of unit.modes) {
        place = place.inside(mode);
        if (place.block) entered.add(place.block);
      }
      const { command } = adapted(this.top, unit);
      // The lines of a mode are those that the switch has put there, and any unit may replace them.
      const own = command.ownership === 'mode' ? { ...command, children: [] } : command;
      add(place, own, unit.origin === 'borrowed' ? borrowed : made);
      if (isLeftoverSetting(unit)) add(place, unit.command, left);
    }
    return (this.index = { made, entered, borrowed, left });
  }
}

/** Format 1 has no origins. Of what it left behind, only the settings of ports count. */
function isLeftoverSetting({ isLeftover, origin, command }: OwnedUnit): boolean {
  return !!isLeftover && command.children.length === 0 && (origin ?? command.slot) !== undefined;
}

export function adapted({ syntax, root }: Place, unit: OwnedUnit): Unit {
  return syntax.adapted?.(unit, root, unit.origin) ?? unit;
}
