/** A leaf that already carries a tenant, and the intent that describes it. */
import type { Test } from 'tap';
import { Double } from '../../testbed/doubles/double.js';
import type { Change } from '../overlay/intent.js';
import { LIVE_LEAF } from '../support/doubles.js';
import { openDeployed, unlocked } from './deployed.js';

export const NO_TENANT = { delete: { vts: { tenants: { tenant: { name: 'shop' } } } } };

/** What LIVE_LEAF has. */
export const asItIs = (gateway = '10.1.1.1'): Change => ({
  shop: {
    network: { id: '$web', name: 'web', 'vts-allocated-vni': 10110 },
    port: { id: '$web2', 'network-id': '$web', 'binding-host-id': 'server2' },
    subnetwork: { id: '$web4', 'network-id': '$web', cidr: '10.1.1.0/24', 'gateway-ip': gateway },
    router: { id: '$r', 'vrf-name': 'red', 'vts-allocated-vni': 50001 },
    interface: { 'subnet-id': '$web4', 'router-id': '$r' },
  },
});

export async function openLiveLeaf(t: Test, config = LIVE_LEAF) {
  const deployed = await openDeployed(t);
  const leaf3 = await Double.start(t);
  leaf3.running.load(config);
  const { root } = unlocked('leaf3', leaf3);
  const connect = async (state: string) => {
    await deployed.commit(JSON.parse(JSON.stringify({ root }).replace('unlocked', state)));
    await deployed.onDevice('leaf3', 'sync-from');
  };
  const sync = async () => (await deployed.onDevice('leaf3', 'check-sync')).info ?? 'in sync';
  return { ...deployed, leaf3, connect, sync, earlier: leaf3.running.everything };
}
