/** The dry run of an unlock, for a switch that has not been read since the server started. */
import t from 'tap';
import { Double } from '../../testbed/doubles/double.js';
import { devices, locked, networkOn, openDeployed, routed, unlocked, without } from './deployed.js';

const NO_TENANT = { delete: { vts: { tenants: { tenant: { name: 'shop' } } } } };
const UNLOCK = devices({ name: 'leaf3', state: { 'admin-state': 'unlocked' } });

await t.test('it has its mark and the removals, whatever is still intended', async (t) => {
  const { attach, commit, settled, close, file } = await openDeployed(t);
  const leaf3 = await attach('leaf3');
  const db = networkOn('db', 'server3');
  const route = { destination: '10.9.0.0/16', 'next-hop': '10.1.1.9' };
  const router = { id: '$r', 'static-routes': { 'static-route': route } };
  for (const change of [networkOn('web', 'server2'), routed('web'), db, { shop: { router } }])
    await commit(change);
  await settled('leaf3');
  await commit(locked('leaf3'));
  await close();

  const second = await openDeployed(t, { file });
  /** What the dry run has between its mark and the intended configuration. */
  const removals = async () => {
    const [, mark, rest = ''] = /^(.*)\n([^]*)/.exec((await second.dryRun(UNLOCK)).leaf3!) ?? [];
    const whole = second.config('leaf3');
    t.match([mark, rest.endsWith(whole)], [/^! The switch has not been read/, true]);
    return rest.slice(0, rest.length - whole.length);
  };
  await second.commit({ shop: { network: { id: '$web', name: 'www' } } });
  t.equal(await removals(), '', 'a new name overwrites the old');
  await second.commit(without(db));
  await second.commit({ delete: { shop: { router: { id: '$r', 'static-routes': {} } } } });
  const some = await removals();
  t.match(some, 'no vlan 1003');
  t.match(some, 'no ip route 10.9.0.0/16');
  t.notMatch(some, /no vlan 1001|no vrf/);

  await second.commit(NO_TENANT);
  const shown = (await removals()).split(/\n */);
  const { length } = leaf3.writes;
  await second.commit(UNLOCK);
  await second.settled('leaf3');
  const isRemoval = (line: string) =>
    /^no (vlan|vrf context|member|interface Vlan)| remove /.test(line);
  t.ok(shown.includes('no vlan 1001'));
  t.strictSame(shown.filter(isRemoval), leaf3.writes.slice(length).filter(isRemoval));
});

await t.test('it is empty if nothing is intended, and nothing is ours', async (t) => {
  const { dryRun } = await openDeployed(t);
  t.strictSame(await dryRun(unlocked('leaf3', await Double.start(t))), {});
});
