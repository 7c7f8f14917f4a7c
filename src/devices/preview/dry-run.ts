/** What a change would do, without doing it: to the configuration, the ids and each switch. */
import { operationAt, schemaAt } from '../../yang/index.js';
import {
  bounded,
  changedInstances,
  diff,
  maskAt,
  masked,
  paced,
  type Path,
  type Work,
} from '../../tree/index.js';
import {
  type Datastore,
  type Rights,
  type Transition,
  userWarnings,
} from '../../datastore/index.js';
import {
  type Overlay,
  type OverlayState,
  type PoolKind,
  tenantObject,
} from '../../overlay/index.js';
import { editsBetween, formatEdit, intendedConfig, type Platform } from '../commands/render.js';
import { encodeEditXml } from '../../encoding/index.js';
import { Intent } from '../deploy/intent.js';
import { devicePath, DEVICES, isUnlocked } from '../switch/access.js';
import type { Readings } from '../switch/readings.js';
import { configDiff, switchDiff } from './diffs.js';
import { firstPush } from './first-push.js';

/** What a change does beyond the configuration. The names are those of the `dry-run` output. */
export type Effect = Readonly<{
  allocation: Readonly<{
    change: 'allocate' | 'release';
    site: string;
    kind: PoolKind;
    pool: string;
    value: string;
    owner: string;
  }>[];
  device: Readonly<{ name: string; commands: string }>[];
}>;

/** It leaves out the owners and the switches that the client may not read. */
export function* effectOf(
  overlay: Overlay<Platform>,
  transition: Transition,
  rights: Rights,
  readings?: Readings,
): Work<Effect> {
  const mayRead = (path: Path): boolean => maskAt(rights.read, path) === true;
  const before = transition.before.states.of(overlay);
  const after = transition.after.states.of(overlay);
  const effect: Effect = { allocation: [], device: [] };
  for (const { owner, ...change } of yield* before.allocationChanges(after)) {
    if (mayRead(owner.path))
      effect.allocation.push({ ...change, site: owner.site, owner: owner.path.describe() });
    yield;
  }
  const byDevice = new Map<string, string>();
  const [has, gets] = yield* deployedIn(overlay, transition, readings);
  for (const edit of yield* editsBetween(overlay.platforms, has, gets)) {
    byDevice.set(edit.device, formatEdit(edit));
    yield;
  }
  for (const name of unlockedBy(transition))
    byDevice.set(name, yield* firstPush(overlay, transition.after.root, gets, name, readings));
  for (const [name, commands] of byDevice) {
    if (commands && mayRead(devicePath(overlay.schema.root, name)))
      effect.device.push({ name, commands });
  }
  return effect;
}

/** What the switches are to have before and after, which is less than planned while a service is un-deployed. */
function* deployedIn(
  overlay: Overlay<Platform>,
  { before, after }: Transition,
  readings: Readings | undefined,
): Work<[OverlayState, OverlayState]> {
  const off = [...(readings?.unDeployed() ?? [])].filter(([, path]) => path.find(before.root));
  const intent = new Intent(overlay, before, new Map(off));
  return [yield* intent.plan(), yield* intent.after(after).plan()];
}

export function unlockedBy({ before, after }: Transition): string[] {
  const list = schemaAt(after.root.schema, `${DEVICES}/device`, 'list');
  return [...changedInstances(before.root, after.root, list)].flatMap((device) =>
    isUnlocked(device.after) && !isUnlocked(device.before) ? (device.path.key ?? []) : [],
  );
}

export function serveDevices(
  datastore: Datastore,
  overlay: Overlay<Platform>,
  readings?: Readings,
  warningsOf?: (transition: Transition, rights: Rights) => Work<string[]>,
): void {
  const { operations, schema } = datastore;
  const device = schemaAt(schema.root, 'vtc-devices:devices/device', 'list');

  operations.register(
    operationAt(device, 'vtc-actions:get-intended-config'),
    async ({ running, target }) => {
      const state = running.states.of(overlay);
      const edit = await paced(intendedConfig(overlay.platforms, state, target.key ?? ''));
      return { config: edit ? formatEdit(edit) : '' };
    },
    'read',
  );

  operations.register(
    operationAt(schema.root, 'vtc-actions:dry-run'),
    async ({ client, rights }) => {
      const transition = await datastore.validate(client, 'candidate');
      return {
        diff: await bounded(
          encodeEditXml(
            diff(
              masked(transition.before.root, rights.read),
              masked(transition.after.root, rights.read),
            ),
          ),
        ),
        ...(await paced(effectOf(overlay, transition, rights, readings))),
        warning: warningsOf && (await paced(warningsOf(transition, rights))),
      };
    },
    'nothing',
  );
}

/** The names are those of the `diff-rollback` output. */
export type Preview = Readonly<{
  changes: string;
  allocation: Readonly<Record<string, string | undefined>>[];
  device: Readonly<{ name: string; commands: string; diff: string }>[];
}>;

/** The plan has refused any change to configuration that the client may not write, and so read. */
export function* previewOf(
  overlay: Overlay<Platform>,
  transition: Transition,
  rights: Rights,
  readings?: Readings,
): Work<Preview> {
  const { before, after } = transition;
  const changes = yield* configDiff(before.root, after.root);
  const preview: Preview = { changes, allocation: [], device: [] };

  const allocations = yield* before.states.of(overlay).allocationChanges(after.states.of(overlay));
  for (const { owner, ...change } of allocations) {
    const { site, type, path } = owner;
    const { root } = change.change === 'allocate' ? after : before;
    if (maskAt(rights.read, path) === true)
      preview.allocation.push({ ...change, site, type, ...tenantObject(path, root) });
    yield;
  }

  const [has, gets] = yield* deployedIn(overlay, transition, readings);
  function* intended(state: OverlayState, device: string): Work<string> {
    const edit = yield* intendedConfig(overlay.platforms, state, device);
    return edit ? formatEdit(edit) : '';
  }
  const unlocked = new Set(unlockedBy(transition));
  for (const { name, commands } of (yield* effectOf(overlay, transition, rights, readings))
    .device) {
    const diff = unlocked.has(name)
      ? commands.replace(/^(?=[^!\n])/gm, '+ ')
      : switchDiff(yield* intended(has, name), yield* intended(gets, name));
    preview.device.push({ name, commands, diff });
  }
  return preview;
}

export function servePreviews(
  datastore: Datastore,
  overlay: Overlay<Platform>,
  readings?: Readings,
): void {
  const { operations, history, schema } = datastore;
  operations.register(
    operationAt(schema.root, 'vtc-actions:diff-commit'),
    async ({ client, input }) => {
      const { before, after } = await history.show(client, Number(input.required('id')));
      return { changes: await paced(configDiff(before, after)) };
    },
    'nothing',
  );
  operations.register(
    operationAt(schema.root, 'vtc-actions:diff-rollback'),
    async ({ client, rights, input }) => {
      const [id, keepsUsers] = [Number(input.required('id')), input.leaf('keep-users') === 'true'];
      const transition = await datastore.planRollBack(client, id, keepsUsers);
      return {
        ...(await paced(previewOf(overlay, transition, rights, readings))),
        warning: userWarnings(transition.before.root, transition.after.root),
      };
    },
    'nothing',
  );
}
