/** Joins the switches to a datastore: the deploy step, their state, and the actions. */
import { schemaAt } from '../../yang/index.js';
import { finish, maskAt } from '../../tree/index.js';
import { type Datastore, notificationNamed } from '../../datastore/index.js';
import { INSTANCE, type PortSettings, settingsAt } from '../../overlay/index.js';
import type { Platform } from '../commands/render.js';
import { unitKey, unitsOf } from '../commands/units.js';
import { compare } from '../compare/compare.js';
import { Place } from '../compare/syntax.js';
import { SETTINGS_LAYERS } from '../commands/command.js';
import { devicePath, DEVICES, driverOf } from '../switch/access.js';
import type { ManagedSwitch } from '../switch/managed-switch.js';
import { digestOf } from '../switch/notes.js';
import { DeployStep } from './deploy-step.js';
import { serveDeviceActions } from './device-actions.js';
import { Fleet } from './fleet.js';
import { serveServiceActions } from './service-actions.js';
import type { DeployOptions } from './switch-steps.js';
import type { Status } from './sync-status.js';

export interface Deploying {
  /** At the start of a shutdown: commits in flight wait only briefly for their switches. */
  readonly hurry: () => void;
  /** After the last commit. */
  readonly close: () => Promise<void>;
}

/** Only for the server that is the writer: from here on, unlocked switches are contacted. */
export async function startDeploying(
  datastore: Datastore,
  options: DeployOptions,
): Promise<Deploying> {
  const { schema, state, notifications } = datastore;
  const devices = schemaAt(schema.root, DEVICES, 'container');
  const list = schemaAt(devices, 'device', 'list');
  const change = notificationNamed(schema, 'vtc-devices:sync-status-change');
  const announce = (device: string, { state, error }: Status): void => {
    const content = { device, state, 'last-error': error };
    const path = devicePath(schema.root, device);
    options.logger[error ? 'warn' : 'debug'](
      { device, state, error },
      'the state of a switch has changed',
    );
    notifications.publish(change, content, undefined, ({ read }) =>
      maskAt(read, path) === true ? content : undefined,
    );
  };
  const fleet = await Fleet.start(options, datastore.running, announce);
  options.readings?.restore(fleet.notes);
  if (options.readings) options.readings.unDeployed = () => fleet.intent.unDeployed;
  const step = new DeployStep(fleet);
  datastore.deployWith(step);
  datastore.events.on('confirm', ({ kind }) => {
    if (kind !== 'start' && kind !== 'extend') void fleet.finalize();
  });

  state.provide(schemaAt(list, 'sync-status'), ({ key = '', branch }) => {
    const status = fleet.statusOf(key);
    return {
      state: status?.state ?? 'locked',
      'last-error': status?.error,
      'last-checked': fleet.reconcilerOf(key)?.lastChecked?.toISOString(),
      fingerprint: fleet.notes.in(digestOf(key)).get(driverOf(branch)?.transport ?? ''),
    };
  });
  state.provide(schemaAt(devices, 'un-deployed'), () => [...fleet.intent.unDeployed.keys()]);
  serveEditApplied(datastore, fleet);
  serveDeviceActions(datastore, fleet);
  serveServiceActions(datastore, fleet, step);
  return {
    hurry: () => {
      fleet.switchWait.shorten();
    },
    close: () => fleet.close(),
  };
}

/** The state of device objects: whether each instance has reached its switch as it now is. */
function serveEditApplied({ schema, state }: Datastore, fleet: Fleet): void {
  const { overlay } = fleet.options;
  state.provide(schemaAt(schema.root, `${INSTANCE}/edit-applied`), ({ path }, { states }) => {
    if (!path) return undefined;
    const settings = settingsAt(states.of(overlay), path);
    const reconciler = fleet.reconcilerOf(settings.on.device);
    if (!reconciler) return false;
    return (
      reconciler.status.state === 'in-sync' || shows(reconciler.device, overlay.platforms, settings)
    );
  });
}

/** Whether the port had these settings, and no earlier ones of ours, when it was last read. */
function shows(
  { latest, ledger }: ManagedSwitch,
  platforms: readonly Platform[],
  settings: PortSettings,
): boolean {
  if (!latest) return false;
  const earlier = ledger.units
    .filter(({ layer }) => SETTINGS_LAYERS.some((each) => each === layer))
    .map(({ modes, command }) => unitKey(modes, command.line))
    .filter((key) => /^(?:interface|ip link set dev) (\S+)/.exec(key)?.[1] === settings.port);
  const goal = { wanted: finish(unitsOf(platforms, [settings])), stale: new Set(earlier) };
  return (
    finish(compare(Place.top(latest.access.driver.syntax, latest.config), ledger, goal)).steps
      .length === 0
  );
}
