/** What a template may say, and what its values may not. The scenarios show templates at work. */
import fc from 'fast-check';
import t from 'tap';
import { editsBetween, formatEdit, platforms } from '../../src/devices/index.js';
import { applyEdit, Branch, finish, RpcError } from '../../src/tree/index.js';
import { type Change, editsOf } from './intent.js';
import { overlay } from './open.js';

const given: Change = {
  site: {},
  switches: { leaf: {} },
  hosts: { server: ['leaf Eth1/1'] },
  shop: {
    network: [{ id: '$web' }],
    subnetwork: [{ id: '$s', 'network-id': '$web', cidr: '10.1.1.0/24', 'gateway-ip': '10.1.1.1' }],
    router: [{ id: '$r', 'vrf-name': 'red' }],
    interface: [{ 'subnet-id': '$s', 'router-id': '$r' }],
    port: [{ id: '$p', 'network-id': '$web', 'binding-host-id': 'server' }],
  },
};
const root = finish(applyEdit(Branch.empty(overlay.schema.root), editsOf(given)));
const state = finish(overlay.restore(root, new Map()));

/** The commands that attaching the text to the network sends, or the refusal. */
function attach(text: string, value = 'word', type = 'text') {
  const use = { 'template-name': 't', parameter: [{ name: 'x', value }] };
  const template = {
    name: 't',
    parameter: [{ name: 'x', type }],
    commands: [{ platform: 'N9K', text }],
  };
  try {
    const edits = editsOf({
      templates: { 'l2-template': [template] },
      shop: { network: [{ id: '$web', 'template-maps': { 'template-map': [use] } }] },
    });
    const next = finish(overlay.plan(state, root, finish(applyEdit(root, edits))));
    return finish(editsBetween(platforms, state, next))
      .map(formatEdit)
      .join('');
  } catch (error) {
    if (!(error instanceof RpcError)) throw error;
    return `${error.tag}: ${error.message}`;
  }
}

await t.test('the variables', (t) => {
  t.equal(
    attach(
      'a {{ device }} {{ platform }} {{ device_use }} {{ asn }} {{ loopback }} {{ loopback_ip | default: 0 }}\n' +
        'b {{ vni }} {{ vlan }} {{ vrf }} {{ vrf_vni }}{% if multicast_group %} group{% endif %}\n' +
        '{% for g in gateways %}c {{ g.version }} {{ g.address }}/{{ g.length | plus: 1 }}{% endfor %}',
    ),
    'a leaf N9K leaf 65000 1 0\nb 4096 1001 red 4097\nc 4 10.1.1.1/25\n',
  );
  t.end();
});

await t.test('text as people paste it means the same as clean text', (t) => {
  const clean = 'interface Vlan1001\n  mtu 9000\n';
  for (const text of [
    '\uFEFFinterface Vlan1001\r\n  mtu 9000\r\n',
    '! note\n\n    Interface  VLAN 1001  \n\t mtu\u00A09000\n    exit\n!',
    '# note\nint vl{{ vlan }}\n mtu 9000',
  ])
    t.equal(attach(text), clean, JSON.stringify(text));
  t.end();
});

await t.test('no value adds a command', (t) => {
  const marks = fc.constantFrom(
    ...Array.from('\n\r\t ;|&`$()<>\\\'"?!#{}%*\u0085\u2028'),
    'a',
    'end',
  );
  fc.assert(
    fc.property(fc.string({ unit: marks, minLength: 1, maxLength: 4 }), (value) => {
      const result = attach('banner-text {{ x }}', value);
      return /^[a-z]+( [a-z]+)*$/.test(value)
        ? result === `banner-text ${value}\n`
        : result.startsWith('invalid-value: The value of the parameter "x"');
    }),
    { seed: 9, numRuns: 300 },
  );
  for (const text of ['{{ x }}', 'no {{ x }}', '10 {{ x }} ip any any', 'f{{ x }} bgp'])
    t.match(attach(text), 'a value would be the keyword', text);
  t.match(attach('a {{ x | replace: "o", ";" }}'), 'a value cannot go to a switch');
  t.equal(attach('{{ x }} Null0', '10.0.0.0/8', 'ip-prefix'), '10.0.0.0/8 Null0\n');
  t.end();
});

await t.test('each type of parameter', (t) => {
  for (const [type, good, ...bad] of [
    ['word', 'a-b_c.1', 'a b', ''],
    ['integer', '-12', '1.5', '1e3', ' 1'],
    ['boolean', 'false', 'no'],
    ['ip-address', '2001:db8::1', '10.1.1.256', 'fe80::1%eth0'],
    ['ip-prefix', '10.0.0.0/8', '10.0.0.0/33', '10.0.0.0'],
  ]) {
    t.equal(attach('a {{ x }}', good, type), `a ${good}\n`, type);
    for (const each of bad) t.match(attach('a', each, type), /^invalid-value: .* must be/, each);
  }
  t.equal(attach('{% if x %}a{% else %}b{% endif %}', 'false', 'boolean'), 'b\n');
  t.end();
});

await t.test('a template reads no file, no clock and nothing of the program', (t) => {
  for (const [text, message] of [
    ['{% include "package.json" %}', "tag 'include' not found"],
    ['{% render "package.json" %}', "tag 'render' not found"],
    ['{% layout "package.json" %}', "tag 'layout' not found"],
    ['a {% echo x %}', "tag 'echo' not found"],
    ['a {{ x | raw }}', 'undefined filter: raw'],
    ['a {{ "now" | date: "%s" }}', 'undefined filter: date'],
    ['a {{ x.constructor }}', 'undefined variable'],
    ['a\nb {{ typo }}', 'undefined variable: typo, in line 2.'],
    ['a {{ gateways }}', 'a list, an object or nothing'],
    ['a\n\n{% if x %}', 'not closed, in line 3.'],
    ['{% for i in (1..100000000) %}{% endfor %}', 'memory alloc limit exceeded'],
    [`{% for i in (1..2000) %}${'a'.repeat(99)}\n{% endfor %}`, 'more than 131072 characters'],
    [
      `{% assign r = (1..999) %}${'{% for i in r %}'.repeat(4)}{% assign j = i %}${'{% endfor %}'.repeat(4)}`,
      'limit exceeded',
    ],
  ] as const)
    t.match(attach(text), new RegExp(`^invalid-value: .*${message}`), text.slice(0, 40));
  t.end();
});

await t.test('a line that is no configuration is refused', (t) => {
  for (const [text, message] of [
    ['reload', 'is no configuration'],
    ['interface Vlan1001\n  END', 'is no configuration'],
    ['wri erase', 'is no configuration'],
    ['a ! undo reload', 'is no configuration'],
    ['a ; b', "has a ';'"],
    ['a ! why', 'has a remark'],
    ['interface Ethernet1/5\ndescription flat', 'Indent its commands'],
    ['ip access-list a\n  permit ip any any', 'has no sequence number'],
    ['no vlan 2-3000', 'is a range'],
    ['int e1/1-4 ! keep\n  no switchport', 'is a range'],
    ['interface nve1\n  no member vni 4000-5000', 'is a range'],
    ['interface nve1\n  shut', "Write 'shutdown' in full"],
    ['no feat bgp', "Write 'feature' in full"],
    ['interface Ethernet1/9\n  no vlan 1001', 'Do not indent it'],
    ['interface Ethernet1/9\n  int e1/1\n    no switchport', 'Do not indent it'],
    ['no route-map vtc-subnets', 'is kept for the controller'],
  ] as const)
    t.match(attach(text), new RegExp(`^invalid-value: .*${message}`), text);
  t.end();
});

await t.test('a line that fights the controller is refused', (t) => {
  for (const text of [
    'no vlan {{ vlan }}',
    'vlan {{ vlan }}\n  name other',
    'vlan {{ vlan }} ! own\n  mode ce',
    'interface Vlan{{ vlan }}\n  shutdown',
    'interface Vlan{{ vlan }}\n  no ip address',
    'interface Vlan{{ vlan }}\n  VRF member blue',
    'interface nve1\n  member vni {{ vni }}\n    mcast-group 239.1.1.1',
    'interface eth1/1\n  switchport trunk allowed vlan 5',
    'interface eth1/1\n  no switchport',
    'interface eth1/1\n  switchport',
    'interface eth1/1\n  switchport mode access',
    'interface eth1/1\n  switchport mode dot1q-tunnel',
    'interface eth1/1\n  switchport access vlan 7',
    'interface eth1/1\n  switchport mode access ! keep',
    'interface nve1\n  source-interface loopback 7',
    'interface nve1\n  no host-reachability protocol',
    'interface nve1\n  member vni {{ vni }}\n    no ingress-replication',
    'interface Vlan{{ vlan }}\n  no fabric forwarding mode',
    'interface Vlan{{ vlan }}\n  ip address dhcp',
    'no router bgp {{ asn }}',
    'feature bgp',
    'a ! undo no feature bgp',
    'a ! undo no int vlan 1001',
    'no vlan 0{{ vlan }}',
    'interface Vlan0{{ vlan }}\n  no ip address',
    'interface e1/1\n  no switchport',
  ])
    t.match(attach(text), /^in-use: .*Leave it out\.$/, text);
  for (const text of [
    'vrf context RED ! keep\n  no vni 4097',
    'Router bgp {{ asn }}\n  no vrf red',
    'router bgp {{ asn }}\n  vrf RED\n    no address-family ipv4 unicast',
  ])
    t.match(attach(text), /^in-use: .*in another spelling/, text);
  t.equal(attach('feature bgp ! keep'), '');
  const secondary = 'interface Vlan1001\n  ip address 10.2.2.1/24 secondary\n';
  t.equal(attach(secondary), secondary);
  const trunk = 'interface Ethernet1/1\n  switchport mode trunk\n';
  t.equal(attach(trunk), trunk);
  t.end();
});

await t.test('two lines contradict each other only if they are the same setting', (t) => {
  const inPort = (...lines: string[]) => ['interface Ethernet1/9', ...lines].join('\n  ');
  for (const text of [
    inPort('switchport', 'switchport mode access', 'switchport access vlan 7'),
    'spanning-tree port type edge default\nspanning-tree port type edge bpduguard default',
    'event manager applet X\n  action 1.0 cli show clock\n  action 2.0 cli show version',
  ])
    t.equal(attach(text), `${text}\n`);
  for (const text of [
    inPort('switchport access vlan 7', 'switchport access vlan 8'),
    'spanning-tree port type edge default\nspanning-tree port type network default',
    'event manager applet X\n  action 1.0 cli show clock\n  action 1.0 cli show version',
  ])
    t.match(attach(text), /^in-use: .*where a template says/, text);
  t.end();
});

/** Pairs of lines that can stand side by side, and pairs that cannot. */
const PAIRS = {
  N9K: {
    apart: [
      'switchport | switchport trunk allowed vlan 7',
      'switchport access vlan 7 | switchport trunk native vlan 8',
      'switchport mode access | switchport voice vlan 8',
      'switchport vlan mapping 10 100 | switchport vlan mapping 11 101',
      'spanning-tree port type edge bpdufilter default | spanning-tree port type edge bpduguard default',
      'spanning-tree cost 5 | spanning-tree vlan 7 cost 9',
      'action 1.1 cli a | action 1.2 cli b',
      '10.1.0.0/16 | 10.2.0.0/16',
      'ip address 10.1.1.1/24 | ip address 10.1.2.1/24 secondary',
      'source-interface loopback1 | source-interface hold-down-time 30',
      'delay restore 150 | delay restore interface-vlan 45',
      'vpc 10 | vpc orphan-port suspend',
      'timers bgp 3 9 | timers bestpath-limit 60',
      'maximum-paths 2 | maximum-paths ibgp 2',
      'route-map a in | route-map a out',
      'import vrf default map a | import map b',
    ],
    same: [
      'switchport mode access | switchport mode fex-fabric',
      'spanning-tree port type edge | no spanning-tree port type',
      'action forward | action drop',
      '10 permit ip any any | no 10',
      'route-map a permit 10 | route-map a deny 10',
      'remote-as 1.4 | remote-as route-map a',
      'member vni 5 | member vni 5 associate-vrf',
      'export vrf default map a | no export vrf default',
    ],
  },
  ASR9K: {
    apart: [
      'rewrite ingress tag pop 1 | rewrite egress tag push dot1q 5',
      'source-interface Loopback0 vrf a | source-interface Loopback1 vrf b',
      'ipv4 address 10.1.1.1/24 | ipv4 address 10.1.2.1/24 secondary',
      'bundle id 1 mode active | bundle port-priority 5',
      'timers bgp 3 9 | timers throttle spf 1 2 3',
      'maximum-paths ebgp 2 | maximum-paths ibgp 2',
      'route-policy a in | route-policy a out',
      '10.1.0.0/16 Null0 | 10.2.0.0/16 Null0',
      'mtu 9000 | ipv4 mtu 1500',
    ],
    same: [
      'rewrite ingress tag pop 1 symmetric | no rewrite ingress tag',
      'rewrite ingress tag pop 1 symmetric | no rewrite',
      'encapsulation dot1q 5 | encapsulation untagged',
      'ipv4 address 10.1.1.1/24 | ipv4 address 10.1.2.1 255.255.255.0',
      'mcast-group 239.1.1.1 | no mcast-group',
      'host-reachability protocol bgp | no host-reachability',
      'import from default-vrf route-policy a | no import from default-vrf',
      'interface TenGigE0/0/0/1.5 | interface TenGigE0/0/0/1.5 l2transport',
      '10 permit ipv4 any any | 10 deny ipv4 any any',
    ],
  },
};

for (const [name, verdicts] of Object.entries(PAIRS)) {
  const { dialect } = platforms.find((each) => each.name === name)!;
  for (const [verdict, pairs] of Object.entries(verdicts))
    for (const pair of pairs) {
      const subjects = new Set(pair.split(' | ').map((line) => dialect.subjectOf(line)));
      t.equal(subjects.size === 1 ? 'same' : 'apart', verdict, `${name}: ${pair}`);
    }
}
