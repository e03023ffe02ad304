// The console subtask: takes what MSG brings, runs CEMT and CEDA itself, and starts other transactions.
import { CicsCondition, type Macros, type Svc } from '../../../src/api/index.js';
import { ceda, cemt } from '../commands/index.js';
import { MESSAGES } from '../messages.js';
import { Servant } from './events.js';
import type { CommandContext } from './interface.js';
import type { Region } from './region.js';

const COMMANDS: Readonly<Record<string, (context: CommandContext, text: string) => Svc<string[]>>> = {
  CEMT: cemt,
  CEDA: ceda,
};

export class OperatorConsole {
  private readonly commands = new Servant('the answer to a command');
  private inDialogue = false;

  /** What arrives during start-up waits for its end. */
  constructor(private readonly region: Region) {
    region.vse.onOperatorMessage((data) => {
      const answered = region.vse.monitor.deferAnswer();
      this.commands.post((vse) => this.answer(vse, data, answered));
    });
  }

  *serve(vse: Macros): Svc {
    this.region.operator = vse;
    yield* vse.wait(this.region.active, 'the end of start-up');
    yield* this.commands.serve(vse);
  }

  /** The dialogue is a thread of the main task: it has the partition's reply id, and does not hold up MSG with DATA. */
  private *answer(vse: Macros, data: string | undefined, answered: () => void): Svc {
    const converse = (own: Macros): Svc => this.converse(own, answered);
    if (data?.trim()) yield* this.run(vse, data);
    else if (this.inDialogue) vse.command('REPLID');
    else {
      this.inDialogue = this.region.vse.monitor.startThread('CONSOLE', 'console dialogue', converse) !== undefined;
      if (this.inDialogue) return;
    }
    answered();
  }

  private *converse(vse: Macros, opened: () => void): Svc {
    const { region } = this;
    opened();
    while (!region.ending.posted) {
      const text = yield* vse.wtor(MESSAGES.prompt({ applid: region.applid }), '');
      if (text.trim() === '') break;
      yield* this.commands.call(vse, (own) => this.run(own, text));
    }
    this.inDialogue = false;
  }

  private *run(vse: Macros, text: string): Svc {
    const { region } = this;
    const [, id, rest] = /^\s*([^\s,]*)[\s,]?\s*(.*?)\s*$/s.exec(text) as RegExpExecArray;
    const folded = id.toUpperCase();
    try {
      if (!Object.hasOwn(COMMANDS, folded)) {
        return region.manager.attach(region.manager.find(id) ? id : folded, 'TO', vse.codepage.encode(rest));
      }
      const lines = yield* COMMANDS[folded]({ vse, region }, rest);
      for (const line of lines) region.vse.wto(line);
    } catch (error) {
      if (error instanceof CicsCondition) region.say(MESSAGES.notStarted, { reason: error.message });
      else region.say(MESSAGES.commandFailed, { reason: vse.monitor.failureOf(error) });
    }
  }
}
