/** The habits of real switches, which testbed/doubles/README.md lists with their sources. */
import t from 'tap';
import { Terminal } from '../../src/devices/transport/terminal.js';
import { until } from '../../testbed/until.js';
import {
  networkOn,
  noPortSettings,
  noTemplate,
  openDeployed,
  openLeaf3,
  portSettings,
  routed,
  template,
} from './deployed.js';

const NO_TENANT = { delete: { vts: { tenants: { tenant: { name: 'shop' } } } } };

for (const kind of ['nx-os over SSH', 'nx-os over NX-API'] as const) {
  await t.test(kind, async (t) => {
    const { leaf3, commit, refusalOf, has, sync, driftOf, onDevice } = await openLeaf3(t, kind);
    leaf3.isInMaintenance = true;
    leaf3.running.apply('router bgp 1.4\nvpc domain 1\n peer-gateway');
    await commit({ switches: { leaf3: { asn: 65540 } } });
    await commit(networkOn('web', 'server2'));
    await commit(routed('web'));
    t.ok(has('router bgp 1.4 / vrf red'), 'a dotted AS, in maintenance mode');
    t.equal(await sync(), 'in sync', 'though the switch has turned off redirects');

    const route = { destination: '::/0', 'next-hop': '2001:db8::9' };
    const rule = { sequence: 10, prefix: '::/0', 'max-length': 64, community: ['65535:65281'] };
    await commit({
      profiles: { 'route-policy-profile': { name: 'p', rule } },
      tenant: { 'port-extension': { name: 'lb', 'remote-as': 65201, 'import-policy': 'p' } },
      shop: {
        router: {
          id: '$r',
          'static-routes': { 'static-route': route },
          'route-policy-profile': 'p',
        },
        port: {
          id: '$web2',
          'port-extension': 'lb',
          'fixed-ips': { 'fixed-ip': { 'ip-address': '10.1.1.9' } },
        },
      },
    });
    t.match(leaf3.show(), 'ipv6 route 0::/0');
    t.match(leaf3.show(), /route-map \S+ in\n +route-map \S+ out/, 'a session with a workload');
    t.equal(await sync(), 'in sync');

    leaf3.vrfDeletionTries = 1;
    await commit({ shop: { router: { id: '$r', 'vts-allocated-vni': 30000 } } });
    t.ok(has('vrf context red / vni 30000'), 'a VRF is made again once it has been deleted');
    leaf3.vrfDeletionTries = 0;

    leaf3.failAt(/^vn-segment/, { says: 'No room for this segment' }, Infinity);
    t.match(
      await refusalOf(networkOn('db', 'server3')),
      /no effect of: "vlan \d+ \/ vn-segment.*No room|lacks what/,
    );
    leaf3.release();
    leaf3.failAt(/^no vrf context/, 'ignore', Infinity);
    const [from, deleted] = [leaf3.heard.length, commit(NO_TENANT)];
    await until(() => leaf3.heard.slice(from).join().split('show running-config').length > 2);
    leaf3.running.apply('no vrf context red');
    await deleted;
    const deletions = leaf3.heard.slice(from).filter((line) => line.startsWith('no vrf context'));
    t.equal(deletions.length, 1, 'a VRF that is still shown is waited for');
    leaf3.release();

    for (const start of ['', 'system default switchport shutdown']) {
      leaf3.running.apply(start);
      const defaults = { mtu: 1500, edge: false };
      for (const enabled of [false, true, false]) {
        await commit(portSettings('leaf3 Eth1/9', { ...defaults, enabled }));
        t.strictSame(
          [leaf3.running.lines.filter((line) => line.includes('1/9')), await sync()],
          [
            enabled === !!start ? [`interface Ethernet1/9 / ${enabled ? 'no ' : ''}shutdown`] : [],
            'in sync',
          ],
          `hidden defaults, with enabled ${enabled} and "${start}"`,
        );
      }
      leaf3.running.apply('interface Ethernet1/9\n no shutdown');
      t.match(await sync(), 'needs: interface Ethernet1/9 shutdown');
      await onDevice('leaf3', 'sync-to');
      await commit(noPortSettings('leaf3 Eth1/9'));
    }

    await commit(template('interface nve1\n  source-interface hold-down-time 120'));
    await commit(networkOn('web', 'server2'));
    t.strictSame(
      driftOf('leaf3', leaf3),
      [
        'extra: system default switchport shutdown',
        'extra: vpc domain 1',
        'extra: vpc domain 1 / peer-gateway',
      ],
      'lines that begin alike',
    );
    await commit(template('hostname renamed\nip domain-name example.com'));
    t.ok(has('hostname renamed') && has('ip domain-name example.com'), 'a prompt that changes');
    await commit(noTemplate);
  });
}

await t.test('a question fails the commit at once, and is not answered', async (t) => {
  const { attach, commit, refusalOf, onDevice } = await openDeployed(t);
  await commit({
    switches: { box: { platform: 'ASR9K' } },
    hosts: { host9: ['box TenGigE0/0/0/1'] },
  });
  const [leaf3, box] = [await attach('leaf3'), await attach('box', 'ios-xr over SSH')];
  for (const asks of [
    'This disrupts traffic.\nDo you want to continue (y/n)? [n] ',
    'Proceed [confirm]',
    'Password: ',
    'Enter a name: ',
  ]) {
    leaf3.failAt(/^vn-segment/, { asks });
    t.match(
      await refusalOf(networkOn('web', 'server2')),
      `asked a question at "vn-segment 10000": ${asks.slice(0, 8)}`,
    );
    t.strictSame(leaf3.running.everything, []);
  }
  t.match(
    await refusalOf(template('vpc domain 1 ! own\n  peer-gateway')),
    'may cause traffic loss',
  );
  const locked = 'Can not enter exclusive mode';
  box.failAt(/^configure/, { says: locked });
  t.match(await refusalOf(networkOn('web', 'host9')), `"configure exclusive": ${locked}`);
  box.failAt(/^commit/, 'ignore');
  t.match(await refusalOf(networkOn('web', 'host9')), 'at "end": Uncommitted changes found');
  t.strictSame(box.running.everything, []);

  box.loginQuestion = 'Your password has expired.\r\nNew password: ';
  box.switchTo('on');
  t.match(await onDevice('box', 'check-sync'), { info: 'at "the login": New password' });
});

await t.test('NX-OS 7 on a Nexus 7000', async (t) => {
  const { attach, commit, onDevice } = await openDeployed(t);
  const group = {
    name: 'g',
    'policy-parameters': { 'packet-replication': 'multicast' },
    devices: { device: { name: 'box' } },
  };
  await commit({
    switches: { box: { platform: 'N7K' } },
    hosts: { host9: ['box Ethernet3/1'] },
    policy: {
      'admin-domains': {
        'admin-domain': { name: 'a', 'l2-gateway-groups': { 'l2-gateway-group': group } },
      },
    },
  });
  const box = await attach('box');
  box.running.apply(
    'version 7.3(1)D1(1)\nsystem bridge-domain add 1001\nsystem bridge-domain add 1002\nsystem bridge-domain add 1003',
  );
  box.running.apply('interface Ethernet3/1\n no switchport');
  box.failAt(/^feature fabric forwarding/, 'refuse', Infinity);
  await commit(networkOn('web', 'host9'));
  await commit(routed('web'));
  t.match(box.show(), /dot1q \d+ {2}vni/);
  t.match(box.show(), 'advertise l2vpn evpn');
  t.strictSame(await onDevice('box', 'check-sync'), { result: 'in-sync' });
  box.running.root.delete('version 7.3(1)D1(1)');
  box.running.apply('version 9.3(2)');
  t.strictSame(await onDevice('box', 'check-sync'), { result: 'in-sync' }, 'and after an upgrade');
  await commit(NO_TENANT);
  t.match(box.show(), 'system bridge-domain 1001-1003', "the operator's range stays");
});

await t.test('a commit reads no more than it must', async (t) => {
  const { leaf3, commit, onDevice, settled, driftOf, refusalOf } = await openLeaf3(
    t,
    'nx-os over SSH',
  );
  const readsFor = async (name: string) => {
    const from = leaf3.heard.length;
    await commit(networkOn(name, 'server2'));
    return leaf3.heard.slice(from).filter((line) => line.startsWith('show running-config'));
  };
  const saved = () => until(() => leaf3.startup.lines.join() === leaf3.running.lines.join());
  await readsFor('a');
  await saved();
  t.strictSame(await readsFor('b'), ['show running-config'], 'a save is no change');
  await saved();
  leaf3.running.apply('vlan 1003');
  t.match(
    await refusalOf(networkOn('c', 'server2')),
    'already has "vlan 1003"',
    "the operator's is",
  );
  leaf3.running.apply('no vlan 1003\naaa accounting default group tacacs');
  await onDevice('leaf3', 'sync-from');
  leaf3.running.apply('vlan 1003');
  t.match(await refusalOf(networkOn('c', 'server2')), 'already has', 'also if it is not logged');
  leaf3.running.apply('no vlan 1003\nno aaa accounting default');

  await settled('leaf3');
  leaf3.running.load(Array.from({ length: 5000 }, (_, i) => `ntp server host${i}`).join('\n'));
  await onDevice('leaf3', 'sync-from');
  const sections = ['vlan 1003', 'interface nve1', 'bgp', 'interface Ethernet1/1'];
  t.strictSame(
    await readsFor('c'),
    sections.map((each) => `show running-config ${each}`),
    'of a large one, only sections',
  );
  await commit({ delete: { shop: { port: { id: '$c2' } } } });
  t.strictSame(
    driftOf('leaf3', leaf3).filter((line) => !line.includes('ntp')),
    [],
  );
});

await t.test('a save may take longer than any other command', async (t) => {
  const { attach, commit, status } = await openDeployed(t);
  const leaf3 = await attach('leaf3');
  const limits = t.capture(Terminal.prototype, 'ask', Reflect.get(Terminal.prototype, 'ask'));
  leaf3.failAt(/^copy/, 'hang');
  await commit(networkOn('web', 'server2'));
  await until(() => leaf3.isHanging);
  t.equal(limits().find(({ args }) => args[0].startsWith('copy'))?.args[1], 300_000);
  leaf3.release();
  await until(() => leaf3.startup.lines.includes('vlan 1001'));
  t.equal(status('leaf3')['last-error'], undefined);
});

await t.test('a switch that someone renames under an open session', async (t) => {
  const { leaf3, commit, sync } = await openLeaf3(t, 'nx-os over SSH');
  await commit(networkOn('web', 'server2'));
  leaf3.running.apply('hostname other');
  await commit(networkOn('db', 'server2'));
  t.equal(await sync(), 'in sync');
});
