/** A confirmed commit that unlocks a switch, and is never confirmed. */
import t, { type Test } from 'tap';
import { Double } from '../../testbed/doubles/double.js';
import { until } from '../../testbed/until.js';
import { type Change, editsOf } from '../overlay/intent.js';
import { LIVE_LEAF } from '../support/doubles.js';
import { devices, locked, networkOn, openDeployed, routed, unlocked } from './deployed.js';

type Deployed = Awaited<ReturnType<typeof openDeployed>>;

const NO_TENANT = { delete: { vts: { tenants: { tenant: { name: 'shop' } } } } };
const adminState = (state: string) => devices({ name: 'leaf3', state: { 'admin-state': state } });
const connected = (double: Double, state: string): Change =>
  JSON.parse(JSON.stringify(unlocked('leaf3', double)).replace('unlocked', state));
const UNLOCK = adminState('unlocked');
const NOT_AS_IT_WAS = 'is not as it was before a confirmed commit that unlocked it';

/** What LIVE_LEAF has. */
const LIVE_TENANT: Change = {
  shop: {
    ...routed('web').shop,
    network: { id: '$web', name: 'web', 'vts-allocated-vni': 10110 },
    port: { id: '$web2', 'network-id': '$web', 'binding-host-id': 'server2' },
    router: { id: '$r', 'vrf-name': 'red', 'vts-allocated-vni': 50001 },
  },
};

/** A live leaf, whose tenant is described. So is a network that it lacks. */
async function start(t: Test, state: string) {
  const deployed = await openDeployed(t);
  const leaf3 = await Double.start(t);
  leaf3.running.load(LIVE_LEAF);
  leaf3.startup = leaf3.running.copy();
  const earlier = leaf3.running.everything;
  await deployed.commit(connected(leaf3, 'read-only'));
  await deployed.onDevice('leaf3', 'sync-from');
  for (const change of [LIVE_TENANT, networkOn('db', 'server2'), adminState(state)])
    await deployed.commit(change);
  const assertAsItWas = () => {
    t.strictSame([leaf3.running.everything, leaf3.startup.everything], [earlier, earlier]);
  };
  return { ...deployed, leaf3, earlier, assertAsItWas };
}

async function commitUnconfirmed({ datastore, client }: Deployed, change: Change) {
  await datastore.editCandidate(client, editsOf(change));
  await datastore.commit(client, { confirmed: { timeoutSeconds: 600 } });
}

async function unlockUnconfirmed(deployed: Deployed, change = UNLOCK) {
  await commitUnconfirmed(deployed, change);
  await deployed.settled('leaf3');
}

const putBackEnded = ({ status }: Deployed) => until(() => status('leaf3').state !== 'pending');

async function cancel(deployed: Deployed) {
  await deployed.datastore.cancelCommit(deployed.client);
  await putBackEnded(deployed);
}

for (const state of ['read-only', 'southbound-locked']) {
  await t.test(`a cancelled unlock is taken back before the switch is ${state}`, async (t) => {
    const deployed = await start(t, state);
    const { leaf3, earlier, assertAsItWas, commit, status, settled, onDevice } = deployed;
    await unlockUnconfirmed(deployed);
    t.notSame(leaf3.running.everything, earlier);
    await cancel(deployed);
    assertAsItWas();
    t.equal(status('leaf3').state, state === 'read-only' ? 'out-of-sync' : 'locked');
    t.notMatch(status('leaf3')['last-error'] ?? '', NOT_AS_IT_WAS);

    const { length } = leaf3.writes;
    await commit(NO_TENANT);
    t.match(await onDevice('leaf3', 'sync-to'), { result: 'false' });
    await commit(UNLOCK);
    await settled('leaf3');
    t.strictSame(
      leaf3.writes.slice(length).filter((line) => !line.startsWith('copy')),
      [],
      'the tenant is not ours',
    );
  });

  await t.test(`and after a restart, when it is ${state}`, async (t) => {
    const deployed = await start(t, state);
    await unlockUnconfirmed(deployed);
    await deployed.close();
    await putBackEnded(await openDeployed(t, { file: deployed.file }));
    deployed.assertAsItWas();
  });

  await t.test(`a ${state} switch that could not be put back says so`, async (t) => {
    const deployed = await start(t, state);
    const { leaf3, earlier, status, close, file } = deployed;
    await unlockUnconfirmed(deployed);
    leaf3.switchTo('refusing');
    await cancel(deployed);
    t.match(status('leaf3')['last-error'], new RegExp(`${NOT_AS_IT_WAS}.* It cannot be reached`));
    await close();

    leaf3.switchTo('on');
    const { length } = leaf3.writes;
    const second = await openDeployed(t, { file });
    await second.onDevice('leaf3', 'sync-from');
    t.match(second.status('leaf3'), {
      state: state === 'read-only' ? 'out-of-sync' : 'locked',
      'last-error': NOT_AS_IT_WAS,
    });
    t.equal(leaf3.writes.length, length, 'it is not written any more');
    await second.commit(NO_TENANT);
    t.notMatch((await second.dryRun(UNLOCK)).leaf3, 'no vrf context');
    await second.commit(UNLOCK);
    await second.settled('leaf3');
    t.strictSame(leaf3.running.everything, earlier, 'the way back was kept');
  });
}

await t.test('an unlock that is cancelled in the middle of its push', async (t) => {
  const deployed = await start(t, 'read-only');
  const { leaf3, datastore, client } = deployed;
  leaf3.failAt(/^vn-segment/, 'hang');
  await commitUnconfirmed(deployed, UNLOCK);
  await until(() => leaf3.isHanging);
  await datastore.cancelCommit(client);
  leaf3.release();
  await putBackEnded(deployed);
  deployed.assertAsItWas();
});

await t.test('what an unlock has removed returns, and what was ours before stays', async (t) => {
  const deployed = await start(t, 'unlocked');
  const { leaf3, commit, settled } = deployed;
  await settled('leaf3');
  const earlier = leaf3.running.everything;
  await commit(locked('leaf3'));
  await commit(NO_TENANT);
  await unlockUnconfirmed(deployed);
  t.notOk(leaf3.running.lines.includes('vrf context red'));
  await commitUnconfirmed(deployed, networkOn('more', 'server3'));
  await cancel(deployed);
  t.strictSame(leaf3.running.everything, earlier);
});

await t.test('an unlock that has also given the switch its address', async (t) => {
  const deployed = await start(t, 'southbound-locked');
  const [{ leaf3 }, other] = [deployed, await Double.start(t)];
  await deployed.commit(connected(other, 'southbound-locked'));
  await unlockUnconfirmed(deployed, unlocked('leaf3', leaf3));
  await cancel(deployed);
  deployed.assertAsItWas();

  await unlockUnconfirmed(deployed, unlocked('leaf3', leaf3));
  await deployed.close();
  const second = await openDeployed(t, { file: deployed.file });
  await putBackEnded(second);
  t.match(second.status('leaf3')['last-error'], 'the rollback has taken its address away');
  t.equal(other.connections, 0);
});

await t.test('a lock stops the put-back at once', async (t) => {
  const deployed = await start(t, 'read-only');
  const { leaf3, datastore, client, commit, status, close, file } = deployed;
  await unlockUnconfirmed(deployed);
  leaf3.failAt(/^no /, 'hang');
  await datastore.cancelCommit(client);
  await until(() => leaf3.isHanging);
  const { length } = leaf3.writes;
  await commit(locked('leaf3'));
  leaf3.release();
  t.match(status('leaf3'), { state: 'locked', 'last-error': NOT_AS_IT_WAS });
  await close();
  const second = await openDeployed(t, { file });
  t.match(second.status('leaf3'), { state: 'locked', 'last-error': NOT_AS_IT_WAS });
  t.equal(leaf3.writes.length, length);
});

await t.test('a put-back that a shutdown cuts off goes on at the next start', async (t) => {
  const deployed = await start(t, 'read-only');
  const { leaf3, datastore, client, close, file } = deployed;
  await unlockUnconfirmed(deployed);
  leaf3.failAt(/^no vlan/, 'hang');
  await datastore.cancelCommit(client);
  await until(() => leaf3.isHanging);
  await close();
  leaf3.release();
  await putBackEnded(await openDeployed(t, { file }));
  deployed.assertAsItWas();
});

await t.test('an unlock that is confirmed stays, also under a later lock', async (t) => {
  const deployed = await start(t, 'read-only');
  const { leaf3, datastore, client, close, file } = deployed;
  await unlockUnconfirmed(deployed);
  const pushed = leaf3.running.everything;
  await datastore.commit(client);
  await deployed.commit(locked('leaf3'));
  await commitUnconfirmed(deployed, networkOn('more', 'server3'));
  await cancel(deployed);
  await close();
  const second = await openDeployed(t, { file });
  t.strictSame([second.status('leaf3').state, leaf3.running.everything], ['locked', pushed]);
});
