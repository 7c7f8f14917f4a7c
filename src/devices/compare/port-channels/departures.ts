/**
 * A port that leaves a channel keeps the channel's settings. So it leaves before any other step, and
 * gets its own settings back. All else is compared with the port as it will then be.
 */
import type { Step } from '../../commands/command.js';
import { OwnedLines } from '../ownership.js';
import { inheritedLines, membershipOf, recordsOf } from './forecast.js';
import { Block } from '../running-config.js';
import { Place, type PortChannels } from '../syntax.js';
import type { Context, UnitChange } from '../change.js';

/** A trunk's allowed VLANs count as one setting. */
const LIST = 'allowed VLANs';

export interface Departures {
  readonly steps: readonly Step[];
  /** The modes of the ports that leave, for good or for a moment. */
  readonly ports: ReadonlySet<string>;
  /** It shows their own settings. It still shows their memberships, so that those can be put back. */
  readonly context: Context;
}

export function departuresIn(context: Context, changes: readonly UnitChange[]): Departures {
  const { top, ownership } = context;
  const { syntax, root } = top;
  const channels = syntax.portChannels;
  const names = changes.flatMap(({ unit: { modes, command } }) =>
    channels?.channelOf(command.line) ? modes : [],
  );
  const steps: Step[] = [];
  const blocks = new Map<string, Block>();
  for (const name of new Set(names)) {
    const port = top.inside(name);
    const ofPort = changes.filter(({ unit }) => unit.modes.join() === name);
    if (!channels || !port.block || !isLeaving(context, port, ofPort)) continue;
    const own = ownSettings(context, channels, port, ofPort);
    const commands = [
      ...(membershipOf(port) ? [channels.leaving] : []),
      ...channels.between(inheritedLines(port), own),
    ];
    if (commands.length > 0)
      steps.push({ line: name, children: commands.map((line) => ({ line, children: [] })) });
    blocks.set(name, withSettings(channels, port.block, own));
  }
  const ports = new Set(blocks.keys());
  if (ports.size === 0) return { steps, ports, context };
  const config = new Block();
  for (const [line, block] of [...root, ...blocks]) config.set(line, block);
  const left = Place.top(syntax, config);
  return {
    steps,
    ports,
    context: { ...context, top: left, lines: new OwnedLines(left, ownership) },
  };
}

/** Also a port that an edit has taken out of its channel, since the edit may have ended there. */
function isLeaving({ ownership }: Context, port: Place, changes: readonly UnitChange[]): boolean {
  const membership = membershipOf(port);
  if (!membership) {
    return memberships(changes).some(({ key, before }) => {
      const snapshot = ownership.snapshotOf(key);
      const hadDrifted = !!snapshot?.owned && snapshot.shown.length === 0;
      return !!before && !!snapshot && !hadDrifted;
    });
  }
  const [found, target] = (['found', 'target'] as const).map((side) =>
    changes.flatMap((each) => each[side]).filter(({ line }) => port.isSame(line, membership)),
  );
  return !!found?.some(({ basis }) => !target?.some((each) => each.basis === basis));
}

function memberships(changes: readonly UnitChange[]): UnitChange[] {
  return changes.filter(({ place, unit }) =>
    place.syntax.portChannels?.channelOf(unit.command.line),
  );
}

/** What the operator had on the port when it joined, with our own settings in their places. */
function ownSettings(
  { top, ownership, lines }: Context,
  channels: PortChannels,
  port: Place,
  changes: readonly UnitChange[],
): string[] {
  const records = memberships(changes).flatMap(({ before }) =>
    before?.origin === 'added' ? before : [],
  );
  const joined = [membershipOf(port), ...records.map(({ command }) => command.line)].flatMap(
    (line) => top.inside(channels.channelOf(line ?? '') ?? '').block ?? [],
  );
  const units = changes.filter(({ before }) => before && before.origin !== 'borrowed');
  const known = new Set(
    units
      .flatMap(({ key, unit, before }) => [
        unit.command,
        ...(before?.displaced ?? []),
        ...(ownership.snapshotOf(key)?.shown ?? []),
      ])
      .flatMap(({ line }) => top.syntax.canonical(line)),
  );
  const isOurs = (block: Block | undefined): boolean => !!block && lines.has(block);
  const settingOf = (line: string): string | undefined =>
    top.syntax.trunks?.line.test(line) ? LIST : port.settingOf(line)?.name;
  const shown = inheritedLines(port);
  // VLANs that we add to a list stand beside the operator's.
  const ourSettings = new Set(
    [...recordsOf(ownership, port.modes.join()).values()].flatMap(
      ({ origin, command: { line } }) =>
        origin === 'borrowed' || top.syntax.trunks?.entry.test(line) ? [] : (settingOf(line) ?? []),
    ),
  );
  const earlier = records
    .flatMap(({ tolerated = [] }) => tolerated.map((path) => port.lineOf(path)))
    .filter((line) => !ourSettings.has(settingOf(line) ?? ''));
  const earlierSettings = new Set(earlier.flatMap((line) => settingOf(line) ?? []));
  // The operator's member keeps what it shows, but for the VLANs that we gave its channel.
  const isInherited = (line: string): boolean =>
    earlierSettings.has(settingOf(line) ?? '') ||
    joined.some((channel) => (records.length > 0 ? channel.has(line) : isOurs(channel.get(line))));
  const kept = shown.filter(
    (line) => known.has(line) || isOurs(port.block?.get(line)) || !isInherited(line),
  );
  return [...new Set([...earlier, ...kept])];
}

function withSettings(channels: PortChannels, port: Block, settings: readonly string[]): Block {
  const block = new Block(port.text);
  for (const [line, each] of port) if (!channels.inherited.test(line)) block.set(line, each);
  for (const line of settings) block.enter(line);
  return block;
}
