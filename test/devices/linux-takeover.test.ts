import t from 'tap';
import { unitsOf } from '../../src/devices/commands/units.js';
import { compare } from '../../src/devices/compare/compare.js';
import { Place } from '../../src/devices/compare/syntax.js';
import { linux, linuxNetns } from '../../src/devices/platforms/linux/platform.js';
import { namesIn } from '../../src/devices/platforms/linux/restoring.js';
import { scriptsFor } from '../../src/devices/platforms/linux/script.js';
import { syntax } from '../../src/devices/platforms/linux/syntax.js';
import { finish } from '../../src/tree/index.js';
import { link, ofKind, read, WEB } from './linux-shown.js';

function itemsOn(platform = 'linux', routeTargetAsn?: number) {
  const on = { platform, address: '10.0.0.1', bgp: { asn: 65000, routeTargetAsn } };
  const segment = (id) => ({ id, isRequested: true, owner: { id: `of ${id}` } });
  return {
    network: { kind: 'bridge', on, segment: segment(9001), suppressesArp: true },
    port: { kind: 'attachment', on, id: 9001, vlan: 1001, port: 'swp1' },
    router: { kind: 'vrf', on, segment: segment(50001), families: [{ version: 4 }], routes: [] },
  };
}

/** `earlier` is a comparison whose steps were sent, and are not confirmed. */
function compared(shown, items, earlier?) {
  const changes = new Map(earlier?.changes.map((each) => [each.key, each]));
  const ownership = {
    get: (key) => changes.get(key)?.after,
    snapshotOf: (key) => (earlier?.isConfirmed ? undefined : changes.get(key)?.snapshot),
    inOrder: (keys = changes.keys()) => [...keys].filter((key) => changes.has(key)),
  };
  const wanted = finish(unitsOf([linux, linuxNetns], items));
  const names = new Map();
  const top = Place.top(syntax, read(shown, names));
  return { ...finish(compare(top, ownership, { wanted, stale: 'all' })), names };
}
const confirmed = (comparison) => ({ ...comparison, isConfirmed: true });

/** The commands of the scripts, in a session that has seen only the latest reading. */
const sent = ({ steps, names }) =>
  scriptsFor(steps, new Map([...names, ...namesIn(steps)]))
    .flatMap((script) => script.split('\n'))
    .flatMap((line) => /(?:run|try) '(.*)'$|^frr (.*)/.exec(line)?.slice(1).join('') ?? []);

const ROUTER = [
  link('blue', ofKind('vrf', { table: 77 })),
  link('l3', { master: 'blue', address: '02:00:00:00:00:09', ...ofKind('bridge') }),
  link('l3-vx', {
    master: 'l3',
    ...ofKind(
      'vxlan',
      { ...WEB[1].linkinfo.info_data, id: 50001 },
      WEB[1].linkinfo.info_slave_data,
    ),
  }),
];
const routerInFrr = (inVrf = '', inEvpn = '') => `vrf blue\n vni 50001\n ${inVrf}
router bgp 65000 vrf blue\n address-family ipv4 unicast\n  redistribute connected
 address-family l2vpn evpn\n  advertise ipv4 unicast\n  ${inEvpn}`;

await t.test('an adopted network whose deletion is put back', (t) => {
  for (const platform of ['linux', 'linux-netns']) {
    const { network, port } = itemsOn(platform);
    const before = { links: [...WEB, link('swp1', { master: 'web' })] };
    const deletion = compared(before, [], confirmed(compared(before, [network, port])));
    const after = (links) => compared({ links }, [network, port], deletion);
    const lines = sent(after([link('swp1')]));
    t.strictSame(
      lines.filter((line) => line.includes('web-vx')),
      [
        'ip link add name web-vx type vxlan id 9001 local 10.0.0.1 dstport 4789 nolearning',
        ...['mtu 8950', 'master web', 'type bridge_slave learning off']
          .concat('type bridge_slave neigh_suppress on', 'up')
          .map((setting) => `ip link set dev web-vx ${setting}`),
      ],
      'returns in an order that the kernel takes',
    );
    t.ok(lines.includes('ip link set dev web up'));
    t.ok(lines.includes('ip link set dev swp1 master web'));
    t.strictSame(
      sent(after(before.links.map((each) => ({ ...each, mtu: 1500 })))).at(-1),
      'ip link set dev web-vx mtu 8950',
      'and is not done while a reading differs',
    );
    t.strictSame(after(before.links).steps, []);
  }
  t.end();
});

await t.test('an adopted VRF returns with its table, its members and its routes', (t) => {
  const { router } = itemsOn();
  const member = { addr_info: [{ local: '2001:db8::1', prefixlen: 64 }], master: 'blue' };
  const before = {
    links: [...ROUTER, link('swp2', member)],
    frr: routerInFrr('ip route 10.7.0.0/16 10.9.6.8'),
  };
  const deletion = compared(before, [], confirmed(compared(before, [router])));
  const lines = sent(compared({ links: [link('swp2')] }, [router], deletion));
  t.equal(lines[0], 'ip link add name blue type vrf table 77');
  t.strictSame(
    lines.filter((line) => / swp2 (master|nodad)/.test(line)),
    ['ip link set dev swp2 master blue', 'ip address add 2001:db8::1/64 dev swp2 nodad'],
  );
  t.match(lines.join('\n'), /'vrf blue' -c 'ip route 10.7.0.0\/16 10.9.6.8'/);
  t.end();
});

const refused = ({ conflicts }) => conflicts.map(({ path }) => path);
const remarks = ({ steps, conflicts, foreignLines }) => [...steps, ...conflicts, ...foreignLines];
const addressed = (...all) => ({
  addr_info: all.map((local) => ({ local, prefixlen: local.includes(':') ? 64 : 24 })),
});

for (const platform of ['linux', 'linux-netns']) {
  await t.test(`${platform}: a port that the operator uses is refused and named`, (t) => {
    const { network, port } = itemsOn(platform);
    const on = (more, { others = [], frr = '', tag } = {}) =>
      refused(
        compared({ links: [link('swp1', more), ...others], frr }, [network, { ...port, tag }]),
      );
    t.strictSame(on(addressed('fe80::1')), []);
    t.strictSame(on(addressed('10.9.7.1', '2001:db8:7::1', 'fe80::1')), [
      'ip address add 10.9.7.1/24 dev swp1',
      'ip address add 2001:db8:7::1/64 dev swp1 nodad',
    ]);
    t.strictSame(on(addressed('10.9.7.1'), { tag: 7 }), [], 'a tag leaves the address alone');
    t.strictSame(on({}, { frr: 'router bgp 65000\n neighbor swp1 interface remote-as external' }), [
      'vtysh / router bgp 65000 / neighbor swp1 interface remote-as external',
    ]);
    for (const kind of ['bridge', 'bond', 'vrf']) {
      const others = [link('theirs', ofKind(kind))];
      const named = ['ip link set dev swp1 master theirs'];
      t.strictSame([...new Set(on({ master: 'theirs' }, { others }))], named, kind);
      t.strictSame(on({ master: 'theirs' }, { others, tag: 7 }), kind === 'bond' ? named : []);
    }
    t.end();
  });

  await t.test(`${platform}: an adopted port is ours to move or delete`, (t) => {
    const { network, port } = itemsOn(platform);
    const shown = { links: [...WEB, link('swp1', { master: 'web' })] };
    const owned = confirmed(compared(shown, [network, port]));
    t.strictSame(refused(owned), []);
    t.ok(sent(compared(shown, [network], owned)).includes('ip link set dev swp1 nomaster'));
    t.strictSame(refused(compared(shown, [network, { ...port, id: 2, vlan: 2 }], owned)), []);
    const routed = { links: [...WEB, link('swp1', { master: 'web', ...addressed('10.9.7.1') })] };
    t.strictSame(
      remarks(compared(routed, [network, port], owned)),
      remarks(compared(shown, [network, port], owned)),
      'and an address on it is no drift',
    );
    t.end();
  });
}

const EVPN = 'address-family l2vpn evpn';

await t.test("a network is refused unless the operator's route targets are ours", (t) => {
  const shown = (...targets) => ({
    links: WEB,
    frr: `router bgp 65000\n ${EVPN}\n  vni 9001\n${targets.map((each) => `   route-target ${each}\n`).join('')}`,
  });
  const path = (target) => `vtysh / router bgp 65000 / ${EVPN} / vni 9001 / route-target ${target}`;
  const [usual, ofAs1] = [itemsOn().network, itemsOn('linux', 1).network];
  const theirs = ['import 1:9001', 'export 1:9001'];
  t.strictSame(refused(compared(shown(...theirs), [usual])), theirs.map(path));
  t.strictSame(refused(compared({ ...shown(...theirs), links: [] }, [usual])), theirs.map(path));
  t.strictSame(refused(compared(shown(...theirs), [ofAs1])), []);
  t.strictSame(refused(compared(shown(...theirs, 'import 2:2'), [ofAs1])), [path('import 2:2')]);
  t.strictSame(refused(compared(shown('both 65000:9001'), [usual])), []);
  const owned = confirmed(compared(shown(), [usual]));
  t.strictSame(
    remarks(compared(shown(...theirs), [usual], owned)),
    remarks(compared(shown(), [usual], owned)),
    'one that is ours already stays as it is',
  );
  t.end();
});

await t.test('and so is a router', (t) => {
  const { router } = itemsOn();
  const on = (targets, item = router) => {
    const frr = routerInFrr('', targets.map((each) => `route-target ${each}`).join('\n  '));
    return refused(compared({ links: ROUTER, frr }, [item]));
  };
  const theirs = ['import 1:50001', 'export 1:50001'];
  t.strictSame(
    on(theirs),
    theirs.map((each) => `vtysh / router bgp 65000 vrf vrf50001 / ${EVPN} / route-target ${each}`),
  );
  t.strictSame(on([]), []);
  t.strictSame(on(['import auto', 'export 65000:50001']), []);
  t.strictSame(on(theirs, itemsOn('linux', 1).router), []);
  const extraTargets = [{ way: 'import', value: '2:2' }];
  t.strictSame(on(['import 2:2', 'import 65000:50001'], { ...router, extraTargets }), []);
  t.end();
});

await t.test('an adopted static route keeps its tag', (t) => {
  const { router } = itemsOn();
  const routed = (distance?: number) => ({
    ...router,
    routes: [{ destination: '0.0.0.0/0', nextHop: '10.9.6.9', distance }],
  });
  const route = 'ip route 0.0.0.0/0 10.9.6.9';
  const shown = (end) => ({ links: ROUTER, frr: routerInFrr(`${route} ${end}`) });
  const routesIn = (comparison) =>
    sent(comparison)
      .join()
      .match(/(no )?ip route [^']*/g) ?? [];
  for (const [end, distance] of [['tag 7'], ['tag 7 20', 20]]) {
    const adoption = compared(shown(end), [routed(distance)]);
    t.strictSame([...routesIn(adoption), ...refused(adoption)], []);
    t.strictSame(routesIn(compared(shown(end), [routed(distance)], confirmed(adoption))), []);
    t.strictSame(routesIn(compared(shown(end), [router], adoption)), [], 'also when put back');
    t.strictSame(routesIn(compared(shown(end), [router], confirmed(adoption))), [
      `no ${route} ${end}`,
    ]);
  }
  t.strictSame(refused(compared(shown('tag 7 20'), [routed()])), [
    `vtysh / vrf vrf50001 / ${route} tag 7 20`,
  ]);
  t.end();
});

await t.test('a port that the ledger has as borrowed needs no command', (t) => {
  const { network, port } = itemsOn('linux-netns');
  const shown = { links: [...WEB, link('swp1', { master: 'web' })] };
  const owned = confirmed(compared(shown, [network, port]));
  const expected = remarks(compared(shown, [network, port], owned));
  for (const change of owned.changes)
    if (change.unit.layer === 'ports') change.after = { ...change.after, origin: 'borrowed' };
  t.strictSame(remarks(compared(shown, [network, port], owned)), expected);
  t.notMatch(JSON.stringify(expected), /swp1/);
  t.end();
});
