/** The ways in which work on a switch fails, in words that are safe to show. */

/** The message goes on from "The switch X", and holds no secret. */
export class SwitchError extends Error {
  override readonly name = 'SwitchError';

  constructor(
    readonly kind: 'unreachable' | 'timeout' | 'refusal' | 'conflict',
    message: string,
    /** The command that was refused. */
    readonly command?: string,
  ) {
    super(message);
  }

  /** Whether it does not answer, so that nothing is known of the last request. */
  get isDown(): boolean {
    return this.kind === 'unreachable' || this.kind === 'timeout';
  }

  /** The same error with another sentence. */
  and(sentence: string): SwitchError {
    return new SwitchError(this.kind, `${this.message}. ${sentence}`, this.command);
  }
}

/** The switch waits for an answer that we cannot know to be safe, so the session is ended. */
export class Question extends SwitchError {
  constructor(command: string, words: string) {
    super(
      'refusal',
      `asked a question at "${withoutSecrets(command)}": ${excerpt(words)}`,
      command,
    );
  }
}

/** A mode was refused, and the switch has taken its lines in the outer one. No put-back knows of them. */
export class StrayLines extends SwitchError {
  constructor({ message, command }: SwitchError, lines: readonly string[]) {
    const quoted = excerpt(lines.map((line) => `"${line}"`).join(', '));
    super('refusal', `${message}. It then took these lines outside that mode: ${quoted}`, command);
  }
}

export function unreachable(reason: string): SwitchError {
  return new SwitchError('unreachable', `cannot be reached: ${reason}`);
}

export function readOnly(): SwitchError {
  return new SwitchError('conflict', 'is read-only, so it is not written');
}

export function refusal(command: string, words: string): SwitchError {
  return new SwitchError(
    'refusal',
    `refused "${withoutSecrets(command)}": ${excerpt(words)}`,
    command,
  );
}

/** It quotes only a complaint, because a part of a configuration may hold the switch's secrets. */
export function notAConfiguration(command: string, output: string): SwitchError {
  const complaint = /^(?:%|error\b|syntax error|permission denied).*/im.exec(output)?.[0];
  return refusal(command, complaint ?? 'its answer is not a whole configuration');
}

const EXCERPT_LENGTH = 500;

/** A switch's own words, as one line that is fit for XML and for a log. */
export function excerpt(words: string): string {
  const line = withoutSecrets(words)
    .replace(/[\p{C}\p{Z}]+/gu, ' ')
    .trim();
  const cut = line.length > EXCERPT_LENGTH;
  return cut
    ? `${line.slice(0, EXCERPT_LENGTH).replace(/\p{Cs}/u, '')} […]`
    : line.replace(/\.$/, '');
}

/** The operator's lines may hold passwords and keys. */
export function withoutSecrets(text: string): string {
  return text.replace(
    /((?:^|["/] ?|neighbor \S+ | {2}|ip \S+ )(?:password|secret|key-string|authentication(?:-key| text)|message-digest-key \d+ md5) )[^"\n]+/gm,
    '$1(hidden)',
  );
}
