/** A member has the settings of its channel, and takes no others. */
import type { Step } from '../../commands/command.js';
import type { UnitChange } from '../change.js';
import type { Place } from '../syntax.js';
import type { Departures } from './departures.js';
import { Forecast, inheritedLines } from './forecast.js';
import { inherit } from './inheritance.js';

/** A membership that a port is to take up. */
interface Join {
  readonly change: UnitChange;
  readonly port: string;
  readonly line: string;
  readonly channel: string;
}

/**
 * Fits the changes to that. `read` is the switch before any port has left. Returns the steps that
 * channels need before any port joins them.
 */
export function followPortChannels(
  read: Place,
  { context, ports }: Departures,
  changes: readonly UnitChange[],
): Step[] {
  const { portChannels, container } = read.syntax;
  if (!portChannels) return [];
  const forecast = new Forecast(portChannels, context, ports, changes);
  const joins = forecast.interfaces.flatMap((port) => joinsOf(forecast, port));
  const channels = new Set([
    ...joins.map(({ channel }) => channel),
    ...forecast.interfaces.filter(
      (name) => container?.test(name) && forecast.tuningsOf(name).length > 0,
    ),
    ...changes.flatMap(({ unit: { command }, isPutBack }) =>
      isPutBack && command.ownership === 'mode' && command.line.startsWith('interface ')
        ? command.line
        : [],
    ),
  ]);
  const steps = [...channels].flatMap((name) =>
    followChannel(
      forecast,
      read,
      name,
      joins.filter(({ channel }) => channel === name),
    ),
  );
  for (const port of forecast.interfaces) {
    if (ports.has(port)) markDeparted(forecast, port);
    else leaveToChannel(forecast, port);
  }
  return steps;
}

function joinsOf(forecast: Forecast, port: string): Join[] {
  return forecast.changesOf(port).flatMap((change) =>
    change.target.flatMap(({ line }) => {
      const channel = forecast.rules.channelOf(line);
      const isJoin = channel && (forecast.departed.has(port) || !change.place.shows(line));
      return isJoin ? { change, port, line, channel } : [];
    }),
  );
}

function followChannel(
  forecast: Forecast,
  read: Place,
  name: string,
  joins: readonly Join[],
): Step[] {
  const { layers } = read.syntax;
  const [first] = joins;
  const isEarlier = ({ unit }: UnitChange): boolean =>
    !first || layers.indexOf(unit.layer) < layers.indexOf(first.change.unit.layer);
  const isEntered = forecast
    .changesOf(name)
    .some((each) => isEarlier(each) && each.target.length > 0);
  const { settings, steps } = inherit(forecast, name, first?.port, isEntered);
  const atJoin = forecast.settingsOf(name, settings, isEarlier);
  const channel = forecast.placeWith(name, forecast.settingsOf(name, settings));
  for (const join of joins) {
    const { change, port, line } = join;
    const own = forecast.settingsOf(port);
    if (forecast.rules.between(own, atJoin).length > 0) {
      const forced = forecast.rules.forced(line);
      change.target = change.target.map((each) =>
        each.line === line ? { ...each, line: forced } : each,
      );
    }
    noteOperatorsSettings(forecast, join, read.inside(port), channel);
    findMismatches(forecast, change, port, channel, (each) => forecast.rules.inherited.test(each));
  }
  for (const { setting, change } of forecast.tuningsOf(name)) {
    for (const port of forecast.membersOf(name))
      findMismatches(
        forecast,
        change,
        port,
        channel,
        (each) => channel.settingOf(each)?.name === setting,
      );
  }
  return steps;
}

/** They return when the port leaves. Those that it shows now, and would lose, are conflicts. */
function noteOperatorsSettings(
  forecast: Forecast,
  { change, port, line }: Join,
  now: Place,
  channel: Place,
): void {
  const { key, place, before, after, isPutBack } = change;
  const { ownership, lines } = forecast.context;
  if (!after || isPutBack) return;
  const settings = forecast.settingsOf(port);
  const ours = forecast.changesOf(port).flatMap((each) => {
    if (!each.after || each.after.origin === 'borrowed') return [];
    return [each.unit.command, ...each.target].flatMap((own) => place.syntax.canonical(own.line));
  });
  const theirs = [...new Set([...inheritedLines(place), ...settings])].filter((each) => {
    const block = place.block?.get(each);
    return block ? !lines.has(block) : !ours.includes(each);
  });
  const openTrunk = place.syntax.trunks?.listOf([]) ?? [];
  // A unit that goes while the port is a member cannot give back what it has displaced.
  const displaced = forecast
    .unitsOf(port)
    .flatMap((each) => each.displaced ?? [])
    .flatMap((each) => place.syntax.canonical(each.line))
    .filter((each) => forecast.rules.inherited.test(each) && !openTrunk.includes(each));
  const tolerated = [...new Set([...theirs, ...displaced])].map((each) => place.pathOf(each));
  change.after = { ...after, tolerated };

  const isUnderWay = !!before && !!ownership.snapshotOf(key);
  // A member of the operator's channel gets its settings back with that membership.
  const wasTheirMember = after.displaced?.some((each) => forecast.rules.channelOf(each.line));
  if (isUnderWay || wasTheirMember || now.shows(line)) return;
  const reason = `would be overridden by "${channel.modes.join()}"`;
  for (const each of theirs) {
    if (settings.includes(each) && now.shows(each) && !channel.shows(each))
      change.conflicts.push({ path: place.pathOf(each), reason });
  }
}

/** The settings that intent gives a member, and that its channel is not going to have. */
function findMismatches(
  forecast: Forecast,
  change: UnitChange,
  port: string,
  channel: Place,
  counts: (line: string) => boolean,
): void {
  if (change.isPutBack) return;
  for (const line of forecast.intentOf(port)) {
    if (!counts(line) || holds(channel, line)) continue;
    const reason = `lacks the "${line}" of its member "${port}"`;
    change.conflicts.push({ path: channel.modes.join(), reason, isFinal: true });
  }
}

/** A port that has left needs no second `no`. */
function markDeparted(forecast: Forecast, port: string): void {
  const isMembership = (line: string): boolean => !!forecast.rules.channelOf(line);
  for (const change of forecast.changesOf(port)) {
    if (change.before && change.after && isMembership(change.unit.command.line))
      change.isRejoined = true;
    change.found = change.found.filter(({ line }) => !isMembership(line));
  }
}

/** A setting that a member has from its channel changes there, or not at all. */
function leaveToChannel(forecast: Forecast, port: string): void {
  const name = forecast.channelOf(port);
  if (name === undefined) return;
  const future = forecast.placeWith(name, forecast.settingsOf(name));
  for (const change of forecast.changesOf(port)) {
    const { line } = change.unit.command;
    if (!forecast.rules.inherited.test(line)) continue;
    const [own, channels] = [change.place, forecast.context.top.inside(name)].map((each) =>
      each.shows(line) ? line : each.rivalOf(line)?.text,
    );
    const isWanted = !!change.after && !change.isPutBack;
    if (own === channels && (!isWanted || holds(future, line)))
      [change.found, change.target] = [[], []];
  }
}

function holds(place: Place, line: string): boolean {
  return place.shows(line) || place.syntax.implies(place, line);
}
