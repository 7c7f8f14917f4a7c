/** From plans to commands. Nothing is kept: a change renders the items that differ, and no others. */
import type { Work } from '../../tree/index.js';
import type { Capabilities, OverlayState, PlanChange, PlanItem } from '../../overlay/index.js';
import {
  type Command,
  commandsOf,
  formatSteps,
  type Layers,
  type Part,
  type Step,
  stepsBetween,
} from './command.js';

export interface SwitchEdit {
  readonly device: string;
  readonly platform: Platform;
  readonly steps: readonly Step[];
}

export function formatEdit({ steps, platform }: SwitchEdit): string {
  return formatSteps(steps, platform.indent);
}

/** The switches whose commands differ between any two states, by name, with the way there. */
export function* editsBetween(
  platforms: readonly Platform[],
  before: OverlayState,
  after: OverlayState,
): Work<SwitchEdit[]> {
  const edits: SwitchEdit[] = [];
  for (const change of yield* before.planChanges(after)) {
    const edit = yield* editFor(platforms, change);
    if (edit) edits.push(edit);
  }
  return edits;
}

/** All that a switch should have; undefined if that is nothing. */
export function intendedConfig(
  platforms: readonly Platform[],
  state: OverlayState,
  device: string,
): Work<SwitchEdit | undefined> {
  return editFor(platforms, { device, before: [], after: state.planOf(device) });
}

/** Without the commands for a vPC peer link, which depend on what the switch shows. */
export function* editFor(
  platforms: readonly Platform[],
  { device, before, after }: PlanChange,
): Work<SwitchEdit | undefined> {
  const name = (after[0] ?? before[0])?.on.platform;
  const platform = platforms.find((each) => each.name === name);
  if (!platform) return undefined;
  // Another platform is another box, which has nothing of the old one to remove.
  const old = before.filter(({ on }) => on.platform === name);
  const foreseen = (layers: Layers): Layers =>
    layers.filter((_, i) => platform.layers[i] !== 'peerLink');
  const steps = yield* stepsBetween(
    foreseen(yield* render(platform, old)),
    foreseen(yield* render(platform, after)),
  );
  return steps.length > 0 ? { device, platform, steps } : undefined;
}

export function* render(platform: Platform, items: readonly PlanItem[]): Work<Layers> {
  const layers = platform.layers.map((): Command[] => []);
  const sorted = items.map((item) => ({ item, key: sortKey(item) }));
  for (const { item } of sorted.sort((a, b) => (a.key < b.key ? -1 : 1))) {
    const rendering = platform.render(item);
    const isAllocated = 'segment' in item && !item.segment.isRequested;
    const owner = 'segment' in item ? item.segment.owner : item.kind === 'gateway' && item.owner;
    for (const [i, layer] of platform.layers.entries()) {
      for (const each of commandsOf(rendering[layer])) {
        const command = owner ? ownedBy(owner.id, each) : each;
        layers[i]?.push(isAllocated ? { ...command, isAllocated } : command);
      }
    }
    yield;
  }
  return layers;
}

function ownedBy(owner: string, command: Command): Command {
  return command.ownership === 'mode'
    ? { ...command, children: command.children.map((child) => ownedBy(owner, child)) }
    : { ...command, owner };
}

type SortField = 'order' | 'port' | 'vlan' | 'address' | 'name' | 'number';
const SORT_FIELDS: readonly SortField[] = ['order', 'port', 'vlan', 'address', 'name', 'number'];

/** By kind, then by the fields that it has of these, with numbers in their natural order. */
function sortKey(item: PlanItem): string {
  const fields = item as { kind: string } & Partial<Record<SortField, string | number>>;
  const key = [item.kind, ...SORT_FIELDS.map((field) => fields[field])].join(' ');
  return key.replace(/\d+/g, (digits) => digits.padStart(5, '0'));
}

/** The commands for one item, by layer. */
export type Rendering<Layer extends string> = Partial<Record<Layer, Part>>;

/** A family of switches. Each has a folder in `platforms/`, and a line in its index. */
export interface Platform<Layer extends string = string> extends Capabilities {
  /** The order in which the switch accepts new configuration. Removal goes the other way. */
  readonly layers: readonly Layer[];
  /** One level of a mode, as the switch prints it. */
  readonly indent: string;
  /** It sees only items that `cannot` has passed. */
  render(item: PlanItem): Rendering<Layer>;
}
