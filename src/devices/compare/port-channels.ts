/**
 * A member has the settings of its channel, and takes no others. A channel that is not there yet
 * gets those of its first member.
 */
import { mode, type Step } from '../commands/command.js';
import { modeKey } from '../commands/units.js';
import type { Departures } from './channel-departures.js';
import { inheritedBy } from './modes.js';
import { blockOf } from './running-config.js';
import { Place, type PortChannels } from './syntax.js';
import type { Context, UnitChange } from './unit-change.js';

export function membershipOf({ block, syntax }: Place): string | undefined {
  return [...(block?.keys() ?? [])].find((line) => syntax.portChannels?.channelOf(line));
}

export function inheritedLines({ block, syntax }: Place): string[] {
  return [...(block?.keys() ?? [])].filter((line) => syntax.portChannels?.inherited.test(line));
}

/** Fits the changes to that. Returns the steps that channels need before any port joins them. */
export function followPortChannels(
  read: Context,
  departures: Departures,
  changes: readonly UnitChange[],
): Step[] {
  const rules = read.top.syntax.portChannels;
  return rules ? new Channels(rules, read.top, departures, changes).follow() : [];
}

/** A membership that a port is to take up. */
interface Join {
  readonly change: UnitChange;
  readonly line: string;
}

class Channels {
  private readonly top: Place;
  /** By the mode of the interface. */
  private readonly byInterface = new Map<string, UnitChange[]>();

  constructor(
    private readonly rules: PortChannels,
    /** The switch before any port has left. */
    private readonly read: Place,
    private readonly departures: Departures,
    private readonly changes: readonly UnitChange[],
  ) {
    this.top = departures.context.top;
    for (const change of changes) {
      const [name, deeper] = change.unit.modes;
      if (name === undefined || deeper !== undefined || !name.startsWith('interface ')) continue;
      const group = this.byInterface.get(name) ?? [];
      this.byInterface.set(name, group);
      group.push(change);
    }
  }

  follow(): Step[] {
    const joins = new Map<string, Join[]>();
    for (const [name, changes] of this.byInterface) {
      const isTuned = changes.some((each) => this.isTuning(each));
      if (isTuned && this.top.syntax.container?.test(name)) joins.set(name, joins.get(name) ?? []);
      for (const join of this.joinsOf(name)) {
        const channel = this.rules.channelOf(join.line) ?? '';
        joins.set(channel, [...(joins.get(channel) ?? []), join]);
      }
    }
    for (const { unit, isPutBack } of this.changes) {
      const { line, ownership } = unit.command;
      if (isPutBack && ownership === 'mode') joins.set(line, joins.get(line) ?? []);
    }
    const steps = [...joins].flatMap(([name, all]) => this.followChannel(name, all));
    for (const name of this.byInterface.keys()) this.followPort(name);
    return steps;
  }

  private joinsOf(name: string): Join[] {
    const hasLeft = this.departures.ports.has(name);
    return this.changesOf(name).flatMap((change) =>
      change.target
        .filter(({ line }) => this.rules.channelOf(line) && (hasLeft || !change.place.shows(line)))
        .map(({ line }) => ({ change, line })),
    );
  }

  private followChannel(name: string, joins: readonly Join[]): Step[] {
    const { layers } = this.top.syntax;
    const [first] = joins;
    const layer = first ? layers.indexOf(first.change.unit.layer) : layers.length;
    const isEarlier = ({ unit }: UnitChange): boolean => layers.indexOf(unit.layer) < layer;
    const { start, steps } = this.prepare(name, first, isEarlier);
    const atJoin = this.settingsAfter(name, start, isEarlier);
    const channel = this.placeWith(name, this.settingsAfter(name, start));
    for (const join of joins) this.join(join, channel, atJoin);
    this.findMismatches(channel, joins);
    return steps;
  }

  /** The inherited lines that a channel has before its own units change, and the steps to those. */
  private prepare(
    name: string,
    first: Join | undefined,
    isEarlier: (change: UnitChange) => boolean,
  ): { start: string[]; steps: Step[] } {
    const channel = this.top.inside(name);
    const shown = inheritedLines(channel);
    const record = this.changes.find(({ key }) => key === modeKey([name]));
    const snapshot = record?.isPutBack && this.departures.context.ownership.snapshotOf(record.key);
    const had = record ? inheritedBy(record).map(({ text }) => text) : [];
    const port = first?.change.unit.modes.join();
    const isEntered = this.changesOf(name).some(
      (each) => isEarlier(each) && each.target.length > 0,
    );
    let inherited = had;
    if (snapshot && snapshot.owned) {
      inherited = snapshot.shown.flatMap(({ children }) => children.map(({ line }) => line));
    } else if (port && !channel.block && !isEntered) {
      const start = this.settingsAfter(port);
      if (record?.after) record.after = { ...record.after, command: mode(name, start) };
      return { start, steps: [] };
    } else if (port && record?.after && this.membersOf(name).length === 0) {
      inherited = this.retuned(channel, had, port);
      const replaced = record.after.command.children.filter(({ line }) => !had.includes(line));
      record.after = { ...record.after, command: mode(name, [replaced, inherited]) };
    }
    const start = [...new Set([...shown.filter((line) => !had.includes(line)), ...inherited])];
    const children = this.rules.between(shown, start).map((line) => ({ line, children: [] }));
    const isMissing = !channel.block && !!snapshot && snapshot.shown.length > 0;
    return { start, steps: children.length > 0 || isMissing ? [{ line: name, children }] : [] };
  }

  /** What a channel of ours has from its members follows their settings, if nobody has set it since. */
  private retuned(channel: Place, inherited: readonly string[], port: string): string[] {
    const settingOf = (line: string): string | undefined => channel.settingOf(line)?.name;
    const ofUnits = (changes: readonly UnitChange[]): (string | undefined)[] =>
      changes.map(({ unit }) => settingOf(unit.command.line));
    const taken = [
      ...inheritedLines(channel)
        .filter((line) => !inherited.includes(line))
        .map(settingOf),
      ...this.unitsIn(channel.modes.join()).map(settingOf),
      ...ofUnits(this.changesOf(channel.modes.join())),
    ];
    const changing = ofUnits(this.changesOf(port).filter((each) => this.isTuning(each)));
    const follows = (line: string): boolean =>
      changing.includes(settingOf(line)) && !taken.includes(settingOf(line));
    return [
      ...inherited.filter((line) => !follows(line)),
      ...this.settingsAfter(port).filter(follows),
    ];
  }

  /** The operator's settings are noted for when the port leaves. Those that it would lose are conflicts. */
  private join({ change, line }: Join, channel: Place, atJoin: readonly string[]): void {
    const { key, place, unit, before, after, isPutBack } = change;
    const { ownership, lines } = this.departures.context;
    const name = unit.modes.join();
    const settings = this.settingsAfter(name);
    if (this.rules.between(settings, atJoin).length > 0) {
      change.target = change.target.map((each) =>
        each.line === line ? { ...each, line: this.rules.forced(line) } : each,
      );
    }
    if (!after || isPutBack) return;
    const ours = this.changesOf(name).flatMap((each) => (each.after ? each.target : []));
    const theirs = [...inheritedLines(place), ...settings].filter((each) => {
      const block = place.block?.get(each);
      return block ? !lines.has(block) : !ours.some((own) => own.line === each);
    });
    change.after = { ...after, tolerated: [...new Set(theirs)].map((each) => place.pathOf(each)) };
    // An edit under way has been permitted, and the operator's member gets its settings back from its channel.
    const isPermitted = !!before && !!ownership.snapshotOf(key);
    if (isPermitted || after.displaced?.some((each) => this.rules.channelOf(each.line))) return;
    const port = this.read.inside(name);
    for (const each of settings) {
      if (theirs.includes(each) && port.shows(each) && !channel.shows(each) && !port.shows(line))
        change.conflicts.push({
          path: place.pathOf(each),
          reason: `would be overridden by "${channel.modes.join()}"`,
        });
    }
  }

  /** The settings that intent gives a member, and that its channel is not going to have. */
  private findMismatches(channel: Place, joins: readonly Join[]): void {
    const name = channel.modes.join();
    const check = (change: UnitChange, port: string, test: (line: string) => boolean): void => {
      if (change.isPutBack) return;
      for (const line of this.unitsIn(port).filter(test)) {
        if (channel.shows(line) || channel.syntax.implies(channel, line)) continue;
        const reason = `lacks the "${line}" of its member "${port}"`;
        change.conflicts.push({ path: name, reason, isFinal: true });
      }
    };
    for (const { change } of joins)
      check(change, change.unit.modes.join(), (line) => this.rules.inherited.test(line));
    for (const change of this.changesOf(name).filter((each) => this.isTuning(each))) {
      const setting = channel.settingOf(change.unit.command.line)?.name;
      for (const port of this.membersOf(name))
        check(change, port, (line) => channel.settingOf(line)?.name === setting);
    }
  }

  /** A port that has left needs no second `no`. A member's settings change with those of its channel. */
  private followPort(name: string): void {
    const { channelOf, inherited } = this.rules;
    const port = this.top.inside(name);
    const changes = this.changesOf(name);
    if (this.departures.ports.has(name)) {
      for (const change of changes) {
        if (change.before && change.after && channelOf(change.unit.command.line))
          change.isRejoined = true;
        change.found = change.found.filter(({ line }) => !channelOf(line));
      }
      return;
    }
    const channelName = channelOf(membershipOf(port) ?? '');
    if (channelName === undefined) return;
    const channel = this.top.inside(channelName);
    const future = this.placeWith(channelName, this.settingsAfter(channelName));
    for (const change of changes) {
      const { line } = change.unit.command;
      if (!inherited.test(line)) continue;
      const [own, channels] = [port, channel].map((each) =>
        each.shows(line) ? line : each.rivalOf(line)?.text,
      );
      const isWanted = !!change.after && !change.isPutBack;
      if (
        own === channels &&
        (!isWanted || future.shows(line) || port.syntax.implies(future, line))
      )
        change.found = change.target = [];
    }
  }

  private changesOf(name: string): readonly UnitChange[] {
    return this.byInterface.get(name) ?? [];
  }

  /** Whether it gives a setting such as the MTU another value. */
  private isTuning({ place, unit: { command }, found, target }: UnitChange): boolean {
    return (
      this.rules.inherited.test(command.line) &&
      place.settingOf(command.line)?.kind === 'tuning' &&
      found[0]?.line !== target[0]?.line
    );
  }

  /** The ports that are in a channel, and stay there. */
  private membersOf(channel: string): string[] {
    return [...this.top.root.keys()].filter(
      (name) =>
        !this.departures.ports.has(name) &&
        this.rules.channelOf(membershipOf(this.top.inside(name)) ?? '') === channel,
    );
  }

  /** The lines that intent will have for an interface, whether they change now or not. */
  private unitsIn(name: string): string[] {
    const { ownership } = this.departures.context;
    const keys = ownership.inOrder().filter((key) => key.startsWith(modeKey([name])));
    const units = new Map(keys.map((key) => [key, ownership.get(key)]));
    for (const { key, after } of this.changesOf(name)) units.set(key, after);
    return [...units.values()].flatMap((unit) =>
      unit?.modes.length === 1 && !unit.isLeftover ? unit.command.line : [],
    );
  }

  /** The inherited lines of an interface after all removals, and after the additions that count. */
  private settingsAfter(
    name: string,
    start = inheritedLines(this.top.inside(name)),
    counts: (change: UnitChange) => boolean = () => true,
  ): string[] {
    const { syntax } = this.top;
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

  private placeWith(name: string, lines: readonly string[]): Place {
    const { syntax } = this.top;
    const config = blockOf(syntax, [mode(name, [])]);
    for (const line of lines) config.enter(name).enter(line);
    return Place.top(syntax, config).inside(name);
  }
}
