import { execFileSync } from 'node:child_process';
import t from 'tap';
import { FUNCTIONS, scriptsFor } from '../../src/devices/platforms/linux/script.js';
import { link, read, WEB } from './linux-shown.js';

await t.test('zebra has seen every new namespace before a link is put into one', (t) => {
  const commands = [
    'ip netns add vrf1',
    'ip netns add vrf2',
    'ip link add name vx1 netns vrf1 type vxlan id 1',
  ];
  const [script = ''] = scriptsFor(commands.map((line) => ({ line, children: [] })));
  t.strictSame(
    script.split('\n').map((line) => line.split(' || ')[0]),
    [
      'add_namespace vrf1',
      'add_namespace vrf2',
      'await has_vrf vrf1',
      'await has_vrf vrf2',
      "run 'ip link add name vx1 netns vrf1 type vxlan id 1'",
    ],
  );
  t.end();
});

const step = (line, ...children) => ({ line, children });

/** The arguments that a real shell gives the programs, and what it pipes to `nft`. */
function typed(steps, names) {
  const programs = `exec 3>&1
    ip() { printf '%s\\0' "$@" >&3; }; vtysh() { ip "$@"; }; nft() { cat >&3; }`;
  const script = [programs, FUNCTIONS, ...scriptsFor(steps, names)].join('\n');
  return execFileSync('sh', ['-s'], { input: script, encoding: 'utf8' }).split('\0');
}

for (const text of [
  "Bob's server (rack #3)",
  '$HOME; a\\tb & *',
  'to br9001, see /conf/web',
  "''",
]) {
  await t.test(`what the switch shows is typed back as text: ${text}`, (t) => {
    const names = new Map();
    const name = text.replace(/[ /]/g, '').slice(0, 15);
    const config = read(
      {
        links: [...WEB, link('swp1', { ifalias: text, master: name })],
        nft: `table bridge vtc-a {\n\tchain sent {\n\t\tdrop comment "${text}"\n\t}\n}`,
      },
      names,
    );
    const again = (pattern) =>
      typed(
        config.matching(pattern).map((each) => step(each.text)),
        names,
      );
    t.strictSame(again(/ swp1 alias /), ['link', 'set', 'dev', 'swp1', 'alias', text, '']);
    t.strictSame(again(/ swp1 master /), ['link', 'set', 'dev', 'swp1', 'master', name, '']);
    t.match(again(/^echo /)[0], `{ chain sent { drop comment "${text}"; }; }\n`);
    t.strictSame(
      typed([step('vtysh', step('interface br9001', step(`description ${text}`)))], names).filter(
        (each) => !/^-[cE]$/.test(each),
      ),
      ['configure terminal', 'interface web', `description ${text}`, 'end', ''],
    );
    t.end();
  });
}
