/** What intent cannot say of an address or a static route on a Cisco switch: its name and its tag. */
import type { Command } from '../commands/command.js';
import type { Block } from '../compare/running-config.js';
import { canonicalOnCisco } from './cisco-notation.js';

const ADDRESS_OR_ROUTE = /^(ip(v[46])? (address|route) )?[\da-f.:]+\/\d+ /;
const ATTRIBUTE = / (name|tag|route-tag|route-preference) \S+| description .*/g;

/** Of a canonical line. */
function withoutAttributes(line: string): string {
  return ADDRESS_OR_ROUTE.test(line) ? line.replace(ATTRIBUTE, '') : line;
}

const indexes = new WeakMap<Block, Map<string, string>>();

/** The line of a mode that is this one with attributes. */
export function attributedIn(mode: Block, line: string): string | undefined {
  let index = indexes.get(mode);
  if (!index) {
    indexes.set(mode, (index = new Map<string, string>()));
    for (const shown of mode.keys()) {
      const bare = withoutAttributes(shown);
      if (bare !== shown) index.set(bare, shown);
    }
  }
  return index.size > 0 ? index.get(canonicalOnCisco(line)) : undefined;
}

/** The operator's route maps may match on them, so what is adopted keeps them. `block` is the command's. */
export function withAttributes(command: Command, block: Block | undefined): Command {
  if (!block) return command;
  const children = command.children.map((child) =>
    child.children.length > 0
      ? withAttributes(child, block.get(child.line))
      : { ...child, line: attributedIn(block, child.line) ?? child.line },
  );
  return { ...command, children };
}
