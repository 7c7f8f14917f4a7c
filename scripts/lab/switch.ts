/** A Linux switch of the lab, set up as its operator would: the underlay, a BGP process and sshd. */
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { Machine, sh } from './machine.js';

export const ASN = 65000;
export type LinuxPlatform = 'linux' | 'linux-netns';

export interface SwitchOptions {
  readonly directory: string;
  readonly platform: LinuxPlatform;
  /** Of root, on the lab's switches alone. */
  readonly password: string;
}

export class Switch {
  machine!: Machine;
  private readonly home: string;

  /** `number` makes its addresses. */
  constructor(
    readonly name: string,
    readonly number: number,
    private readonly options: SwitchOptions,
  ) {
    this.home = `${options.directory}/${name}`;
  }

  get loopback(): string {
    return `10.255.0.${this.number}`;
  }

  get managementAddress(): string {
    return `10.253.${this.number}.1`;
  }

  /** Its disk, which outlasts a restart. */
  async install(): Promise<void> {
    const { home } = this;
    mkdirSync(`${home}/frr`, { recursive: true });
    writeFileSync(`${home}/frr/vtysh.conf`, 'service integrated-vtysh-config\n');
    writeFileSync(
      `${home}/frr/frr.conf`,
      `frr defaults datacenter\nrouter bgp ${ASN}\n bgp router-id ${this.loopback}\n no bgp default ipv4-unicast\nexit\n`,
    );
    await sh(`cd ${home}
      mkdir root log; ssh-keygen -qt ed25519 -N '' -f root/host-key
      echo "root:$(openssl passwd -5 ${this.options.password}):20000:0:99999:7:::" >shadow`);
  }

  /** The kernel, with a management link to the controller. */
  async powerOn(): Promise<void> {
    const { home, name, number } = this;
    this.machine = await Machine.boot(`
      mount --bind ${home}/frr /etc/frr; mount --bind ${home}/shadow /etc/shadow
      mount --bind ${home}/log /var/log/frr; chown -R frr:frr /etc/frr /var/log/frr
      mount --bind ${home}/root /root; mount -t tmpfs tmp /var/tmp
      mount -t tmpfs -o mode=755 run /run; mkdir /run/frr /run/netns /run/sshd; chown frr:frr /run/frr
      mount --bind /run/netns /run/netns; mount --make-shared /run/netns`);
    await sh(`ip link del ${name} 2>/dev/null || true
      ip link add ${name} type veth peer name mgmt netns ${this.machine.pid}
      ip address add 10.253.${number}.0/31 dev ${name}; ip link set ${name} up`);
    await this.sh(`ip address add ${this.managementAddress}/31 dev mgmt; ip link set mgmt up
      ip address add ${this.loopback}/32 dev lo
      sysctl -qw net.ipv4.ip_forward=1 net.ipv6.conf.all.forwarding=1`);
  }

  /** The uplink of a leaf, with static routes for an underlay. */
  async cableTo(spine: Switch): Promise<void> {
    const { name, number } = this;
    await spine.sh(`ip link del ${name} 2>/dev/null || true`);
    await sh(
      `ip link add uplink netns ${this.machine.pid} mtu 9000 type veth peer name ${name} netns ${spine.machine.pid} mtu 9000`,
    );
    await spine.sh(`ip address add 10.254.${number}.0/31 dev ${name}; ip link set ${name} up
      ip route add ${this.loopback} via 10.254.${number}.1`);
    await this.sh(`ip address add 10.254.${number}.1/31 dev uplink; ip link set uplink up
      ip route add 10.255.0.0/24 via 10.254.${number}.0`);
  }

  async startFrr(): Promise<void> {
    // From FRR 10.3, each daemon is told of namespaces. Before, only zebra is.
    const hasGlobalFlag = (await sh('/usr/lib/frr/bgpd --help')).includes('--vrfwnetns');
    const manager = existsSync('/usr/lib/frr/mgmtd') ? ['mgmtd'] : []; // From FRR 9.
    const daemons = [...manager, 'zebra', 'staticd', 'bgpd'].map((name) => {
      if (this.options.platform !== 'linux-netns') return name;
      return hasGlobalFlag ? `'${name} -w'` : name.replace('zebra', "'zebra -n'");
    });
    await this.sh(`for daemon in ${daemons.join(' ')}; do
        /usr/lib/frr/$daemon -d -P 0 --log "file:/var/log/frr/\${daemon%% *}.log" >>/var/log/frr/start.log 2>&1
      done
      vtysh -b || true # Lines for a router that is missing are refused.`);
  }

  async startSsh(): Promise<void> {
    await this.sh(`/usr/sbin/sshd -f /dev/null -h /root/host-key -E /var/log/frr/sshd.log \
      -o ListenAddress=${this.managementAddress} -o PermitRootLogin=yes -o UsePAM=no`);
  }

  /** Its links, namespaces and FRR's configuration, without the empty namespaces that FRR 10.0 to 10.3 keep. */
  async state(): Promise<string> {
    const state = await this.sh("ip -o link; ip netns; vtysh -c 'show running-config'");
    const kept = await this.sh(`for name in $(ls /run/netns); do
        { ip -n $name -o link; ip -n $name route; } | grep -qv 'alias open-vtc-unused' || echo $name
      done`);
    return kept
      .split('\n')
      .filter((name) => name !== '')
      .reduce(
        (text, name) =>
          text.replace(new RegExp(`^(${name}( .*)?|vrf ${name}\\nexit-vrf)$`, 'gm'), ''),
        state,
      );
  }

  sh(script: string): Promise<string> {
    return this.machine.sh(script);
  }
}
