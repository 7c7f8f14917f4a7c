/**
 * All that a comparison knows of an operating system. Each has one `syntax.ts`, through which both
 * what is wanted and what the switch shows pass.
 */
import { type Command, negationOf } from '../commands/command.js';
import type { Unit } from '../commands/units.js';
import type { Block, Spelling } from './running-config.js';

/** Something of which a mode has one value. */
export interface Setting {
  readonly name: string;
  /**
   * - `label`: no packet depends on it.
   * - `tuning`: the operator's value gives way when intent has one.
   * - `forwarding`: the operator's value stays, unless `may-overwrite` names it.
   * - `exclusive`: likewise, and a value must be removed before the switch takes another.
   */
  readonly kind: 'label' | 'tuning' | 'forwarding' | 'exclusive';
}

/** A VLAN or a VNI on a switch, or the two together. */
export interface Segment {
  readonly vlan?: number | undefined;
  readonly vni?: number | undefined;
  /** The key of the unit that would make it. */
  readonly line: string;
  /** Whether that is the VLAN itself. Its interface or an access port only refers to it. */
  readonly makesVlan?: boolean;
}

export interface PortTag {
  readonly port: string;
  readonly tag: number;
}

/** A line of the operator's that is in the way. */
export interface Conflict {
  readonly path: string;
  /** Goes on from the line. */
  readonly reason?: string;
  /** No command of ours could take its place, so `may-overwrite` does not apply. */
  readonly isFinal?: boolean;
}

/** A line beside a unit that is another setting, and yet keeps the unit from working. */
export interface Contradiction extends Conflict {
  /** What is removed if that is permitted, and whether it returns when the unit goes. */
  readonly overwritten?: { readonly command: Command; readonly returns: boolean };
}

export interface OurLines {
  has(block: Block): boolean;
  /** Whether it is the operator's, and intent has it too. */
  isBorrowed(block: Block): boolean;
}

/**
 * - `added`: the switch did not have it.
 * - `adopted`: it was the operator's, and has become ours.
 * - `borrowed`: it is the operator's, and serves as it is.
 */
export type Origin = 'added' | 'adopted' | 'borrowed';

export type Takeover = 'use' | 'adopt' | Block | Conflict | undefined;

export interface Trunks {
  /** Matches each line about a trunk's allowed VLANs. */
  readonly line: RegExp;
  /** Matches the canonical line that allows one VLAN. */
  readonly entry: RegExp;
  /** Those lines for every VLAN. */
  readonly all: readonly string[];
  /** The line that allows no VLAN. */
  readonly none: string;
  /** Whether a line replaces the list, rather than changing it. */
  isWhole(line: string): boolean;
  /** For a line that adds VLANs, the one that takes them away. */
  removalOf(line: string): string | undefined;
  /** The commands that give any trunk the list that these lines stand for. Equal lists get equal ones. */
  listOf(lines: readonly string[]): string[];
}

/** Of a system on which a member has the settings of its channel, and keeps them when it leaves. */
export interface PortChannels {
  /** The mode of the channel that a line joins. */
  channelOf(line: string): string | undefined;
  /** The line that leaves any channel. */
  readonly leaving: string;
  /** Matches the lines that a member takes over from its channel. */
  readonly inherited: RegExp;
  /** The line that joins in spite of differences. */
  forced(line: string): string;
  /** The commands that take an interface from some inherited lines to others. */
  between(from: readonly string[], to: readonly string[]): string[];
}

export interface Syntax extends Spelling {
  /** As in its platforms. */
  readonly layers: readonly string[];
  readonly indent: string;
  /** Of a canonical line. */
  settingOf(line: string, isTopLevel: boolean): Setting | undefined;
  /** Whether a line is in force though it is not shown: it is a default, or follows from others. */
  implies(place: Place, line: string): boolean;
  /** Those of a mode's commands that the switch works out by itself. A block is adopted without them. */
  derived?(mode: Place, wanted: readonly Command[]): readonly Command[];
  /** Matches the lines that some switches hide as their default, and others show. */
  readonly mayBeHidden: RegExp;
  /** Matches what the switch adds to a block by itself. */
  readonly addedBySwitch?: RegExp;
  /**
   * What becomes of the operator's configuration in the place of a unit. With `use` it serves as it
   * is, and stays theirs; with `adopt` it becomes ours, unless that would change forwarding. A block
   * is a line that is in the way. By default a line is used, and one with others below it is
   * adopted only if it is exactly as wanted.
   */
  takeoverOf(place: Place, unit: Unit, ours: OurLines): Takeover;
  contradictionsOf?(place: Place, unit: Unit, ours: OurLines): Contradiction[];
  /**
   * What would break if a line went: for each such line, the blocks that lead to it. Undefined if
   * that is not known.
   */
  usersOf?(place: Place, line: string): Block[][] | undefined;
  /** Matches the lines that `no` cannot take back. One that lasts goes only with its object. */
  readonly withoutNegation?: RegExp;
  /** Matches the modes that entering makes, and that can go again when they are empty. */
  readonly container?: RegExp;
  segmentsIn(config: Block): Segment[];
  /** The operator's, where tags are allocated for each port. */
  tagsIn?(config: Block): PortTag[];
  /** A unit as this switch needs it. One that is not on it yet has no origin. */
  adapted?(unit: Unit, config: Block, origin: Origin | undefined): Unit;
  /** Matches the head of a block that cannot be edited, only written again as a whole. */
  readonly program?: RegExp;
  readonly trunks?: Trunks;
  readonly portChannels?: PortChannels;
  /** Matches the lines of an interface that the switch erases when it takes this line, or its negation. */
  erasedBy?(line: string): RegExp | undefined;
  /** Defaults of an interface that the switch may turn off unasked. */
  readonly fragileDefaults?: readonly string[];
  /** Matches the commands whose effect may show only after a while. */
  readonly inBackground?: RegExp;
  /** Refusals that may pass, and how often to read the switch and try again. */
  readonly retries?: readonly (readonly [RegExp, number])[];
}

/** The name of a setting is the text that its pattern matches, unless one is given; `$1` works. */
export type SettingTable = readonly (readonly [RegExp, Setting['kind'], name?: string])[];

export function settingIn(table: SettingTable, line: string): Setting | undefined {
  for (const [pattern, kind, name] of table) {
    const match = pattern.exec(line);
    if (match)
      return { kind, name: name?.replace(/\$(\d)/g, (_, i) => match[Number(i)] ?? '') ?? match[0] };
  }
  return undefined;
}

/** As `Place.pathOf`, for the last of some blocks that each lie in the one before. */
export function pathThrough(blocks: readonly Block[]): string {
  return blocks.map(({ text }) => text).join(' / ');
}

const settingIndexes = new WeakMap<Block, Map<string, Block>>();

/** A mode of a configuration. Its `block` is undefined if the switch does not have it. */
export class Place {
  private constructor(
    readonly syntax: Syntax,
    readonly root: Block,
    readonly modes: readonly string[],
    readonly block: Block | undefined,
  ) {}

  static top(syntax: Syntax, root: Block): Place {
    return new Place(syntax, root, [], root);
  }

  inside(...lines: readonly string[]): Place {
    const block = lines.reduce(
      (outer, line) => outer?.get(this.syntax.canonical(line)[0] ?? line),
      this.block,
    );
    return new Place(this.syntax, this.root, [...this.modes, ...lines], block);
  }

  /** What the switch shows of a line, which may stand for several. */
  blocksOf(line: string): Block[] {
    return this.syntax.canonical(line).flatMap((each) => this.block?.get(each) ?? []);
  }

  shows(line: string): boolean {
    return this.syntax.canonical(line).every((each) => this.block?.has(each));
  }

  isSame(line: string, other: string): boolean {
    return this.syntax.canonical(line).join('\n') === this.syntax.canonical(other).join('\n');
  }

  settingOf(line: string): Setting | undefined {
    return this.syntax.settingOf(this.syntax.canonical(line)[0] ?? line, this.modes.length === 0);
  }

  /** The line that gives the same setting another value, or that says the opposite. */
  rivalOf(line: string): Block | undefined {
    const { block } = this;
    if (!block || this.shows(line)) return undefined;
    const setting = this.settingOf(line);
    if (!setting) return this.inside(negationOf(line)).block;
    let index = settingIndexes.get(block);
    if (!index) {
      settingIndexes.set(block, (index = new Map<string, Block>()));
      for (const [shown, each] of block) {
        const name = this.syntax.settingOf(shown, this.modes.length === 0)?.name;
        if (name !== undefined) index.set(name, each);
      }
    }
    return index.get(setting.name);
  }

  /** How messages and `may-overwrite` name a line here. */
  pathOf(line: string): string {
    return [...this.modes, line].join(' / ');
  }

  /** The reverse of `pathOf`. */
  lineOf(path: string): string {
    return path.slice(this.pathOf('').length);
  }
}
