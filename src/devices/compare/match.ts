/** Finds the lines of one command in what a switch shows. */
import { type Command, commandsOf, negationOf, ours } from '../commands/command.js';
import { union } from '../commands/units.js';
import type { OwnedLines, OwnedUnit } from './ownership.js';
import type { Block } from './running-config.js';
import { type Conflict, pathThrough, type Place } from './syntax.js';

export function childOf(command: Command | undefined, line: string): Command | undefined {
  return command?.children.find((child) => child.line === line);
}

export function keywordOf(line: string): string {
  return /^(?:no )?((?:ip\S* )?\S+)/.exec(line)?.[1] ?? '';
}

/** The entries of such a list are lines side by side, on each system that has them. */
const LIST_OF_OURS = /^(route-map|(ip|ipv6) prefix-list|vlan access-map) vtc-\S+ /;
const entryIndexes = new WeakMap<Block, Map<string, Block[]>>();

function entriesIn(mode: Block): Map<string, Block[]> {
  let index = entryIndexes.get(mode);
  if (index) return index;
  entryIndexes.set(mode, (index = new Map<string, Block[]>()));
  for (const [line, block] of mode) {
    const list = LIST_OF_OURS.exec(line)?.[0];
    if (list) index.set(list, [...(index.get(list) ?? []), block]);
  }
  return index;
}

export class Matcher {
  /** `owned` is the ledger's record of the unit that is looked for. A put-back wants the very lines. */
  constructor(
    readonly lines: OwnedLines,
    private readonly owned: OwnedUnit | undefined,
    private readonly isPutBack = false,
  ) {}

  /** The lines of either version that the switch has, and the operator's that must make way. */
  found(place: Place, own: Command | undefined, wanted: Command | undefined): Command[] {
    const command = own && wanted ? union(own, wanted) : (own ?? wanted);
    if (!command) return [];
    if (!place.shows(command.line)) {
      if (!wanted) return [];
      if (this.holdsUnseen(place, wanted, !!own)) return [wanted];
      const rival = this.rivalOf(place, wanted.line);
      return rival ? [this.commandFor(rival, wanted)] : [];
    }
    const inner = place.inside(command.line);
    const needed = new Set(wanted?.children.flatMap(({ line }) => inner.blocksOf(line)));
    const derived = this.derivedIn(inner, wanted);
    const going = own?.children.filter(({ line }) => !childOf(wanted, line) && inner.shows(line));
    const replaced = new Set(going?.map(({ line }) => keywordOf(line)));
    const children = command.children.flatMap(({ line }) => {
      const wish = childOf(wanted, line);
      // A new line may seem to hold only because of the one that it replaces.
      const isSuccessor = replaced.has(keywordOf(line)) && !childOf(own, line);
      if (isSuccessor && !inner.shows(line) && !this.rivalOf(inner, line)) return [];
      if (wish && derived.includes(wish)) return [wish];
      // An earlier spelling of a line that is still wanted.
      if (!wish && inner.blocksOf(line).some((block) => needed.has(block))) return [];
      return this.found(inner, childOf(own, line), wish);
    });
    return [{ ...command, children }];
  }

  /** What stands between the operator's lines and a command. If `isStrict`, so does a missing line. */
  conflicts(place: Place, wanted: Command, isStrict: boolean): Conflict[] {
    const { line, children } = wanted;
    if (place.shows(line)) {
      const inner = place.inside(line);
      const derived = this.derivedIn(inner, wanted);
      return children.flatMap((child) =>
        derived.includes(child) ? [] : this.conflicts(inner, child, isStrict),
      );
    }
    const kind = place.settingOf(line)?.kind ?? 'tuning';
    if (kind === 'label' || this.holdsUnseen(place, wanted, false)) return [];
    const rival = this.rivalOf(place, line);
    if (rival && (isStrict || kind !== 'tuning'))
      return [{ path: place.pathOf(rival.text), reason: `would become "${line}"` }];
    return isStrict && !rival ? [{ path: place.modes.join(' / '), reason: `lacks "${line}"` }] : [];
  }

  /** Those of a unit. Others share a block that lasts, unless it is part of a list with a name of ours. */
  foreignLinesOf(place: Place, command: Command): string[] {
    const list = LIST_OF_OURS.exec(command.line)?.[0];
    const inside = list || command.ownership === 'ours' ? this.foreignLines(place, command) : [];
    if (!list || !place.block) return inside;
    const own = place.blocksOf(command.line);
    const beside = (entriesIn(place.block).get(list) ?? []).filter(
      (block) => !own.includes(block) && !this.lines.has(block) && !this.lines.isBorrowed(block),
    );
    return [...inside, ...beside.map(({ text }) => place.pathOf(text))];
  }

  /** The paths of the lines inside a block that are not ours. */
  foreignLines(place: Place, command: Command): string[] {
    const inner = place.inside(command.line);
    const own = new Set(command.children.flatMap(({ line }) => inner.blocksOf(line)));
    const others = [...(inner.block ?? [])].filter(
      ([line, block]) =>
        !own.has(block) &&
        !place.syntax.addedBySwitch?.test(line) &&
        !this.lines.has(block) &&
        !this.lines.isBorrowed(block) &&
        !command.children.some((child) => this.replaces(inner, child, block)),
    );
    return [
      ...others.flatMap(([, block]) =>
        this.lines.leadsToOurs(block)
          ? this.foreignLines(inner, ours(block.text))
          : inner.pathOf(block.text),
      ),
      ...command.children.flatMap((child) => this.foreignLines(inner, child)),
    ];
  }

  /** What the switch shows in the place of a command, as commands that would bring it back. */
  reading(place: Place, command: Command, isWhole = command.ownership === 'ours'): Command[] {
    const { line } = command;
    const inner = place.inside(line);
    if (!inner.block || !place.shows(line)) {
      const rival = this.rivalOf(place, line);
      return rival ? [this.commandFor(rival, command)] : [];
    }
    if (place.syntax.program?.test(line)) return [{ ...verbatim(inner.block), line }];
    const own = command.children.flatMap((child) => this.reading(inner, child, isWhole));
    const taken = new Set<Block>();
    const distinct = own.filter((each) => {
      const blocks = inner.blocksOf(each.line).filter((block) => !taken.has(block));
      for (const block of blocks) taken.add(block);
      return blocks.length > 0;
    });
    const others = isWhole ? this.operatorsLines(inner.block, (block) => !taken.has(block)) : [];
    return [{ ...command, children: [...distinct, ...others] }];
  }

  /** The lines of a mode that are not ours, with all below them. */
  operatorsLines(mode: Block | undefined, test: (block: Block) => boolean = () => true): Command[] {
    const blocks = [...(mode?.values() ?? [])].filter(
      (each) => test(each) && !this.lines.has(each),
    );
    return [...new Map(blocks.map((block) => [block.text, block])).values()].map((block) =>
      ours(block.text, this.operatorsLines(block)),
    );
  }

  /** The operator's lines in a block of ours, each below the lines of ours that lead to it. */
  operatorsTree(place: Place, command: Command): Command[] {
    const inner = place.inside(command.line);
    const own = new Set(command.children.flatMap(({ line }) => inner.blocksOf(line)));
    const theirs = this.operatorsLines(inner.block, (block) => !own.has(block));
    const below = command.children.map((child) =>
      ours(child.line, this.operatorsTree(inner, child)),
    );
    return [...below.filter(({ children }) => children.length > 0), ...theirs];
  }

  /** Like `operatorsLines`, with a trunk's VLANs as one list, which also a trunk that has lost its list will take. */
  restorableLines(
    { block, syntax: { trunks } }: Place,
    test: (block: Block) => boolean,
  ): Command[] {
    const commands = this.operatorsLines(block, test);
    const isEntry = ({ line }: Command): boolean => !!trunks?.entry.test(line);
    const entries = commands.filter(isEntry).map(({ line }) => line);
    const list = entries.length > 0 && trunks?.listOf(entries);
    return [...commandsOf(list), ...commands.filter((each) => !isEntry(each))];
  }

  rivalOf(place: Place, line: string): Block | undefined {
    const rival = place.rivalOf(line);
    return rival && (!this.lines.has(rival) || this.lines.isLeftover(rival)) ? rival : undefined;
  }

  /** Whether what the switch has in the unit's place is, or once was, the operator's, and may differ. */
  private get isAdopted(): boolean {
    return !this.isPutBack && (!this.owned || this.owned.origin === 'adopted');
  }

  /** Whether the operator's value will do in its place. That value stays a line of theirs. */
  private mayDiffer({ isFallback }: Command): boolean {
    return !!isFallback && this.isAdopted;
  }

  /** Whether a line is another value of a command, and no foreign line beside it. */
  private replaces(place: Place, command: Command, block: Block): boolean {
    const [{ owned }, { line }] = [this, command];
    if (place.rivalOf(line) !== block || place.syntax.implies(place, line)) return false;
    return !this.mayDiffer(command) || (!!owned && !owned.listsFallbacks);
  }

  private derivedIn(mode: Place, wanted: Command | undefined): readonly Command[] {
    return (wanted && this.isAdopted ? mode.syntax.derived?.(mode, wanted.children) : []) ?? [];
  }

  /** A line that was taken and then not shown is that switch's default, until its rival shows up. */
  private holdsUnseen(place: Place, command: Command, wasSent: boolean): boolean {
    const [{ owned }, { line }] = [this, command];
    if (place.syntax.implies(place, line)) return true;
    if (this.mayDiffer(command) && this.rivalOf(place, line)) return true;
    return (
      wasSent &&
      !!place.block &&
      place.syntax.mayBeHidden.test(line) &&
      !owned?.isPending &&
      !owned?.visible?.includes(place.pathOf(line)) &&
      !place.rivalOf(line)
    );
  }

  /** Another value of the same command is set and removed in the same way. */
  private commandFor(rival: Block, { line, undo, slot, bracket }: Command): Command {
    const isSameCommand = rival.text.split(' ', 1)[0] === line.split(' ', 1)[0];
    return ours(rival.text, this.operatorsLines(rival), {
      slot,
      bracket,
      undo: isSameCommand && undo !== negationOf(line) ? undo : undefined,
    });
  }
}

function verbatim(block: Block): Command {
  return ours(block.text, [...block.values()].map(verbatim));
}

/** The paths of the lines of a command that are shown, of those that a switch may hide. */
export function visibleLines(place: Place, { line, children }: Command): string[] {
  return [
    ...(place.syntax.mayBeHidden.test(line) && place.shows(line) ? [place.pathOf(line)] : []),
    ...children.flatMap((child) => visibleLines(place.inside(line), child)),
  ];
}

/** The lines that seem to need a feature or a mode which is not there yet. They can do without it again. */
export function earlierUsers(place: Place, line: string): string[] {
  return place.syntax.usersOf?.(place, line)?.map(pathThrough) ?? [];
}
