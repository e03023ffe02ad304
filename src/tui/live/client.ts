// The other shell's end of the socket.
import { connect } from 'node:net';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import * as v from 'valibot';
import type { Inquiry } from '../../system/deck-check/index.js';
import { HostError, messageOf } from '../../system/workbench.js';
import { inFolder, NEED, PROTOCOL_VERSION, type Request, type Response, SOCKET_NAME } from './protocol.js';

class NoConsole extends HostError {}

/** Resolves to nothing if no console is running in the folder. */
export async function askWhatIsLacking(
  folder: string,
  { needs, disks, codepage }: Inquiry,
): Promise<readonly string[] | undefined> {
  const request: Request = {
    version: PROTOCOL_VERSION,
    kind: 'check',
    needs: v.parse(v.array(NEED), needs),
    disks: disks.map(({ cuu, file }) => ({ cuu, file: path.resolve(file) })),
    codepage,
  };
  try {
    return (await ask(folder, request)).lacks;
  } catch (error) {
    if (error instanceof NoConsole) return undefined;
    throw error;
  }
}

export async function ask(folder: string, request: Request): Promise<Response> {
  let answer = '';
  try {
    const socket = inFolder(folder, () => connect(SOCKET_NAME));
    socket.write(`${JSON.stringify(request)}\n`);
    answer = await text(socket);
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (['ENOENT', 'ENOTDIR', 'ECONNREFUSED'].includes(code)) {
      throw new NoConsole(`${folder}: no console is running there; start one with vse console --system ${folder}`);
    }
    if (code === 'EACCES') throw new HostError(`${folder}: only the user who runs its console can reach it`);
    if (code !== 'ECONNRESET' && code !== 'EPIPE') throw new HostError(`${folder}: ${messageOf(error)}`);
  }
  if (!answer.endsWith('\n')) throw new HostError(`${folder}: the console ended before it answered`);
  const response = JSON.parse(answer) as Response;
  if (response.error !== undefined) throw new HostError(response.error);
  return response;
}
