/** A channel that is not there yet gets the settings of its first member. Its record has them. */
import { mode, type Step } from '../../commands/command.js';
import { modeKey } from '../../commands/units.js';
import type { UnitChange } from '../change.js';
import { inheritedBy } from '../modes.js';
import { type Forecast, inheritedLines } from './forecast.js';

export interface Inheritance {
  /** The shared settings that the channel has before its own units change. */
  readonly settings: string[];
  /** They come before any port joins. */
  readonly steps: Step[];
}

/** `port` is the first to join, if any does. `isEntered` says that a step makes the channel before that. */
export function inherit(
  forecast: Forecast,
  name: string,
  port: string | undefined,
  isEntered: boolean,
): Inheritance {
  const { top, ownership } = forecast.context;
  const channel = top.inside(name);
  const record = forecast.changes.find(({ key }) => key === modeKey([name]));
  const earlier = record?.isPutBack ? ownership.snapshotOf(record.key)?.shown[0] : undefined;
  if (port && !earlier && !channel.block && !isEntered) {
    const settings = forecast.settingsOf(port);
    if (record?.after) record.after = { ...record.after, command: mode(name, settings) };
    return { settings, steps: [] };
  }
  const shown = inheritedLines(channel);
  const had = record ? inheritedBy(record).map(({ text }) => text) : [];
  const inherited =
    earlier?.children.map(({ line }) => line) ??
    (port && record ? retuned(forecast, record, had, port) : had);
  const settings = [...new Set([...shown.filter((line) => !had.includes(line)), ...inherited])];
  const children = forecast.rules.between(shown, settings).map((line) => ({ line, children: [] }));
  return { settings, steps: children.length > 0 ? [{ line: name, children }] : [] };
}

/** When all members of our channel get another MTU or speed, so does it, unless it has its own. */
function retuned(forecast: Forecast, record: UnitChange, had: string[], port: string): string[] {
  const { after } = record;
  const name = record.unit.command.line;
  if (!after || forecast.membersOf(name).length > 0) return had;
  const channel = forecast.context.top.inside(name);
  const settingOf = (line: string): string | undefined => channel.settingOf(line)?.name;
  const own = [
    ...inheritedLines(channel).filter((line) => !had.includes(line)),
    ...forecast.intentOf(name),
    ...forecast.changesOf(name).map(({ unit }) => unit.command.line),
  ].map(settingOf);
  const changing = forecast.tuningsOf(port).map(({ setting }) => setting);
  const follows = (line: string): boolean =>
    changing.some((each) => each === settingOf(line) && !own.includes(each));
  const inherited = [
    ...had.filter((line) => !follows(line)),
    ...forecast.settingsOf(port).filter(follows),
  ];
  const replaced = after.command.children.filter(({ line }) => !had.includes(line));
  record.after = { ...after, command: mode(name, [replaced, inherited]) };
  return inherited;
}
