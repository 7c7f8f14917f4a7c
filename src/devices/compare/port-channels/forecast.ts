/** The settings that ports and channels share, as they are and as some changes will leave them. */
import { mode } from '../../commands/command.js';
import { modeKey } from '../../commands/units.js';
import type { Context, UnitChange } from '../change.js';
import type { OwnedUnit, Ownership } from '../ownership.js';
import { blockOf } from '../running-config.js';
import { Place, type PortChannels } from '../syntax.js';

export function membershipOf({ block, syntax }: Place): string | undefined {
  return [...(block?.keys() ?? [])].find((line) => syntax.portChannels?.channelOf(line));
}

export function inheritedLines({ block, syntax }: Place): string[] {
  return [...(block?.keys() ?? [])].filter((line) => syntax.portChannels?.inherited.test(line));
}

/** What the ledger has directly in an interface, by key. */
export function recordsOf(ownership: Ownership, name: string): Map<string, OwnedUnit> {
  const keys = ownership.inOrder().filter((key) => key.startsWith(modeKey([name])));
  return new Map(
    keys.flatMap((key) => {
      const unit = ownership.get(key);
      return unit?.modes.length === 1 ? [[key, unit]] : [];
    }),
  );
}

/** An interface is named by its mode, such as `interface port-channel5`. */
export class Forecast {
  private readonly byInterface = new Map<string, UnitChange[]>();

  /** `departed` has the ports that leave their channels, and `context` shows them as they then are. */
  constructor(
    readonly rules: PortChannels,
    readonly context: Context,
    readonly departed: ReadonlySet<string>,
    readonly changes: readonly UnitChange[],
  ) {
    for (const change of changes) {
      const [name = '', deeper] = change.unit.modes;
      if (deeper !== undefined || !name.startsWith('interface ')) continue;
      const group = this.byInterface.get(name) ?? [];
      this.byInterface.set(name, group);
      group.push(change);
    }
  }

  /** Those that have changes. */
  get interfaces(): string[] {
    return [...this.byInterface.keys()];
  }

  changesOf(name: string): readonly UnitChange[] {
    return this.byInterface.get(name) ?? [];
  }

  /** The settings with one value, such as the MTU, that get another, each with its change. */
  tuningsOf(name: string): { setting: string; change: UnitChange }[] {
    return this.changesOf(name).flatMap((change) => {
      const { place, unit, found, target } = change;
      const { line } = unit.command;
      if (found[0]?.line === target[0]?.line || !this.rules.inherited.test(line)) return [];
      const setting = place.settingOf(line);
      return setting?.kind === 'tuning' ? { setting: setting.name, change } : [];
    });
  }

  /** The channel in which a port is, and stays. */
  channelOf(port: string): string | undefined {
    if (this.departed.has(port)) return undefined;
    return this.rules.channelOf(membershipOf(this.context.top.inside(port)) ?? '');
  }

  membersOf(channel: string): string[] {
    return [...this.context.top.root.keys()].filter((name) => this.channelOf(name) === channel);
  }

  /** The units that intent will have for an interface, whether they change now or not. */
  unitsOf(name: string): OwnedUnit[] {
    const units: Map<string, OwnedUnit | undefined> = recordsOf(this.context.ownership, name);
    for (const { key, after } of this.changesOf(name)) units.set(key, after);
    return [...units.values()].flatMap((unit) => (unit && !unit.isLeftover ? unit : []));
  }

  intentOf(name: string): string[] {
    return this.unitsOf(name).map(({ command }) => command.line);
  }

  /** The inherited lines of an interface after all removals, and after the additions that count. */
  settingsOf(
    name: string,
    start = inheritedLines(this.context.top.inside(name)),
    counts: (change: UnitChange) => boolean = () => true,
  ): string[] {
    const { syntax } = this.context.top;
    const changes = this.changesOf(name);
    const linesOf = (side: 'found' | 'target', { [side]: commands }: UnitChange): string[] =>
      commands.flatMap(({ line }) =>
        this.rules.inherited.test(line) ? syntax.canonical(line) : [],
      );
    const lines = new Set(start);
    for (const change of changes) {
      const staying = linesOf('target', change);
      for (const line of linesOf('found', change)) if (!staying.includes(line)) lines.delete(line);
    }
    const [bare, shown] = [this.placeWith(name, []), this.placeWith(name, start)];
    for (const line of changes.filter(counts).flatMap((each) => linesOf('target', each))) {
      lines.delete(shown.rivalOf(line)?.text ?? '');
      if (!syntax.implies(bare, line)) lines.add(line);
    }
    return [...lines];
  }

  /** An interface that has just these lines. */
  placeWith(name: string, lines: readonly string[]): Place {
    const { syntax } = this.context.top;
    return Place.top(syntax, blockOf(syntax, [mode(name, lines)])).inside(name);
  }
}
