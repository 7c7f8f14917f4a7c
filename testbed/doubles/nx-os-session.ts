/** The command line of NX-OS, where each line acts at once. The sources are in README.md here. */
import type { Box } from './box.js';
import { printNxos } from './printing.js';
import { type Answer, Dropped, failure, invalid, ok, type Session } from './session.js';
import type { Config } from './switch-model.js';

/** By the mode that a line is typed in, the lines that enter another. */
const MODES: [parent: RegExp, line: RegExp][] = [
  [
    /^$/,
    /^(vlan (\d|access-map)|vrf context|interface|router|evpn$|route-map|bridge-domain|encapsulation profile|vni|(ip|ipv6) access-list|line |vpc domain|event manager applet)/,
  ],
  [/^(router|vrf|neighbor|template) /, /^(address-family|neighbor|template|vrf) /],
  [/^interface /, /^(member vni|service instance|hsrp(?= \d)) /],
  [/^evpn$/, /^vni \d+ l2$/],
];
/** What a port and its channel must agree on. */
const SHARED = /^((no )?switchport|mtu |speed )/;
const RISK = 'This peer-gateway config may cause traffic loss. Do you want to continue (y/n)? [n] ';

export class NxosSession implements Session {
  /** Undefined outside configuration mode. */
  private modes: string[] | undefined;
  private confirmsAll = false;

  constructor(private readonly box: Box) {}

  get prompt() {
    const mode = this.modes ? `(config${'-sub'.repeat(this.modes.length)})` : '';
    const name = [...this.box.running.root.keys()].find((line) => line.startsWith('hostname '));
    return `${name?.slice(9) ?? 'double'}${this.box.isInMaintenance ? '(maint-mode)' : ''}${mode}# `;
  }

  execute(line: string, isIgnored: boolean): Answer {
    const { box, modes } = this;
    this.confirmsAll ||= line === 'terminal dont-ask';
    if (line.startsWith('terminal ')) return ok();
    if (line === 'peer-gateway' && !this.confirmsAll) return { text: RISK, isQuestion: true };
    if (line.startsWith('show ')) return this.show(line.slice(5));
    if (line === 'configure terminal') {
      this.modes = [];
      return ok('Enter configuration commands, one per line. End with CNTL/Z.');
    }
    if (line === 'copy running-config startup-config') {
      box.startup = box.running.copy();
      box.record('Performing configuration copy.');
      return ok('[########################################] 100%\nCopy complete.');
    }
    if (!modes) {
      if (line === 'exit') throw new Dropped();
      return invalid;
    }
    if (line === 'end' || (line === 'exit' && modes.length === 0)) this.modes = undefined;
    else if (line === 'exit') modes.pop();
    else return this.configure(modes, line, isIgnored);
    return ok();
  }

  private show(what: string) {
    const { box } = this;
    if (what === 'running-config') return ok(box.show());
    if (what === 'accounting log last-index')
      return ok(`accounting-log last-index : ${box.log.length}`);
    const [, first] = /^accounting log start-seqnum (\d+)$/.exec(what) ?? [];
    if (first) return ok(box.log.slice(Number(first) - 1).join('\n'));
    const [, section] = /^running-config (bgp|vlan \d+|interface \S+)$/.exec(what) ?? [];
    if (!section) return invalid;
    if (/^interface (?!Ethernet)/.test(section) && !box.running.root.has(section))
      return failure("Invalid range at '^' marker.");
    return ok(
      printNxos(
        box.running.root,
        section === 'bgp' ? /^(router bgp |evpn$)/ : new RegExp(`^${section}$`),
      ),
    );
  }

  private configure(modes: string[], line: string, isIgnored: boolean) {
    const { box } = this;
    const objection = this.objectionTo(modes, line);
    if (objection) return objection;
    try {
      if (!isIgnored) this.apply(modes, line);
    } catch (error) {
      box.violations.push((error as Error).message);
      return failure(`ERROR: ${(error as Error).message}`);
    }
    box.record(['configure terminal', ...modes, line].join(' ; '));
    if (MODES.some(([parent, entering]) => parent.test(modes.at(-1) ?? '') && entering.test(line)))
      modes.push(line);
    return ok();
  }

  private objectionTo(modes: string[], line: string): Answer | undefined {
    const { running, vrfsInDeletion } = this.box;
    const { root } = running;
    const tries = vrfsInDeletion.get(line) ?? 0;
    if (tries > 0) {
      vrfsInDeletion.set(line, tries - 1);
      return failure(`ERROR: Deletion of VRF ${line.slice(12)} in progress`);
    }
    const process = [...root.keys()].find((each) => each.startsWith('router bgp '));
    if (line.startsWith('router bgp ') && process && process !== line)
      return ok(`bgp is already running; tag is ${process.slice(11)}.`);
    if (/^route-map \S+ (in|out)$/.test(line) && !modes.at(-1)?.startsWith('address-family'))
      return invalid;
    if (/^route-target (im|ex)port auto/.test(line) && modes[0]?.startsWith('vrf context'))
      return invalid;
    if (line.startsWith('system bridge-domain add') && root.has(line))
      return failure('ERROR: Already in the range');
    if (line === 'feature-set fabric' && !root.has(`install ${line}`)) return invalid;
    if (/^no interface Ethernet[\d/]+$/.test(line)) return invalid;
    const port = running.at(modes);
    if (/^(no )?(switchport|mtu|speed)/.test(line) && channelOf(port) && !port?.has(line))
      return invalid;
    const [, number, force] = /^channel-group (\d+)( force)?/.exec(line) ?? [];
    const channel = root.get(`interface port-channel${number}`);
    const settings = (lines: Iterable<string>) =>
      [...lines]
        .filter((each) => SHARED.test(each))
        .sort()
        .join();
    if (channel && !force && settings(channel.keys()) !== settings(port?.keys() ?? []))
      return ok('command failed: port not compatible [port allowed VLAN list]');
    return undefined;
  }

  private apply(modes: string[], line: string) {
    const { running, vrfsInDeletion, vrfDeletionTries } = this.box;
    const here = running.at(modes);
    const isRepeated = here?.has(line) ?? false;
    const wasRouted = here?.has('no switchport') ?? false;
    running.type(modes, line.replace(/^(channel-group \d+) force/, '$1'));
    const isSwitchedAnew = line === 'switchport' && wasRouted;
    if (here && !isRepeated && (/^(no )?vrf member /.test(line) || isSwitchedAnew))
      erase(here, /^(ip|ipv6) (address|forward|router|ospf|pim|dhcp)|^hsrp /);
    if (here && line === 'no switchport') erase(here, /^(switchport|spanning-tree) /);
    if (line.endsWith(' secondary')) here?.set('no ip redirects', new Map());
    if (line.startsWith('no vrf context ')) vrfsInDeletion.set(line.slice(3), vrfDeletionTries);
    const hasPeerGateway = () =>
      [...running.root.values()].some((each) => each.has('peer-gateway'));
    if (line.startsWith('interface Vlan') && hasPeerGateway())
      running.at([line])?.set('no ip redirects', new Map());
    if (here && modes[0]?.startsWith('interface port-channel'))
      for (const port of running.root.values())
        if (channelOf(port) === modes[0]) inherit(port, here);
    const number = /^channel-group (\d+)/.exec(line)?.[1];
    if (!number || !here) return;
    // The first member makes the channel in its own image. Any other takes the channel's.
    const name = `interface port-channel${number}`;
    const isNew = !running.root.has(name);
    if (isNew) running.root.set(name, new Map());
    if (isNew) inherit(running.at([name])!, here);
    else inherit(here, running.at([name])!);
  }
}

function channelOf(port: Config | undefined) {
  const line = [...(port?.keys() ?? [])].find((each) => each.startsWith('channel-group '));
  return line && `interface port-channel${line.split(' ')[1]!}`;
}

function erase(port: Config, lines: RegExp) {
  for (const each of [...port.keys()]) if (lines.test(each)) port.delete(each);
}

function inherit(heir: Config, from: Config) {
  erase(heir, SHARED);
  for (const each of from.keys()) if (SHARED.test(each)) heir.set(each, new Map());
}
