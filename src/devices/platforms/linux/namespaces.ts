/**
 * zebra 10.0 to 10.3 frees its netlink buffer with any namespace that goes, and crashes at its next
 * write to the kernel (mended by FRR's commit 6288875e42). There a router's namespace is emptied and
 * marked instead of deleted. A reading leaves it out, and a router of the same name gets it again.
 */

const MARK = 'open-vtc-unused';

/** A shell condition. `name` may be a variable. */
export const isUnused = (name: string): string =>
  `ip -n ${name} link show dev lo 2>/dev/null | grep -q 'alias ${MARK}$'`;

/**
 * They need `run` and `try_frr`. Virtual links go with a namespace. Physical ones return, and so
 * does a veth, which is a port too. One that is emptied keeps no route or filter for the next router.
 */
export const NAMESPACE_FUNCTIONS = `
is_unused() { ${isUnused('$1')}; }
add_namespace() { if is_unused $1; then run "ip -n $1 link set dev lo alias ''"; else run "ip netns add $1"; fi; }
delete_namespace() {
  for link in $(ip -n $1 -br link show type veth | sed 's/[@ ].*//'); do ip -n $1 link set dev "$link" netns $$; done
  vtysh -c 'show version' </dev/null | grep -Eq '^FRRouting 10\\.[0-3][^0-9]' || { run "ip netns del $1"; return; }
  for link in $(ip -n $1 -br link | sed 's/[@ ].*//' | grep -vx lo); do
    ip -n $1 link del dev "$link" 2>/dev/null || ip -n $1 link set dev "$link" netns $$ 2>/dev/null
  done
  vtysh -c 'show running-config' </dev/null | sed -n "/^vrf $1\\$/,/^exit-vrf/s/^ //p" | grep -v '^netns ' |
    while read -r line; do try_frr -c 'configure terminal' -c "vrf $1" -c "no $line"; done
  for version in 4 6; do ip -n $1 -$version route flush table main 2>/dev/null; done
  ip netns exec $1 nft flush ruleset 2>/dev/null
  run "ip -n $1 address flush dev lo scope global && ip -n $1 link set dev lo down alias ${MARK}"
}
`;

/** The call of one of those functions that stands for a line, if any does. */
export function namespaceCall(line: string): string | undefined {
  const [, verb, name] = /^ip netns (add|del) (vrf\d+)$/.exec(line) ?? [];
  return name && `${verb === 'add' ? 'add' : 'delete'}_namespace ${name}`;
}
