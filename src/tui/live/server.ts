// The console's end of the socket. Whoever can write to it is the operator, so only its owner can.
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import path from 'node:path';
import * as v from 'valibot';
import type { Inquiry } from '../../system/deck-check/index.js';
import { LARGEST_DECK_BYTES, readDeck } from '../../system/decks.js';
import { HOST_FILES } from '../../system/host.js';
import { HostError, messageOf } from '../../system/workbench.js';
import { isOperatorsMistake } from './input.js';
import { inFolder, REQUEST, type Request, type Response, SOCKET_NAME } from './protocol.js';
import type { Session } from './session.js';

const OWNER_ONLY_UMASK = 0o177;
const LARGEST_REQUEST_BYTES = 1.5 * LARGEST_DECK_BYTES;
const NEWLINE = 0x0a;

function parseRequest(line: Buffer): Request {
  try {
    return v.parse(REQUEST, JSON.parse(line.toString()));
  } catch {
    throw new HostError('the console does not understand the request; use the same release of vse for both');
  }
}

/** On a copy, so that the session's own time and locks are left alone. What the operator has attached counts as there. */
async function findLacking({ machine, pacer }: Session, inquiry: Inquiry): Promise<string[]> {
  const { lackingIn } = await import('../../system/deck-check/index.js');
  const isAttached = (need: Inquiry['needs'][number]): boolean => {
    const units = machine.complex.systems.get(machine.firstSystem)?.units;
    if (need.kind === 'device') return units?.at(need.address) !== undefined;
    return need.kind === 'volume' && units?.findVolume(need.name) !== undefined;
  };
  return pacer.exclusive(() => {
    const needs = inquiry.needs.filter((need) => !isAttached(need));
    return lackingIn(machine.installation, { ...inquiry, needs }, HOST_FILES);
  });
}

async function respond(session: Session, request: Request): Promise<Response> {
  const { machine } = session;
  const system = request.on?.toUpperCase() ?? machine.firstSystem;
  if (request.kind === 'command') return session.type(request.text, system);
  if (request.kind === 'check') return { lacks: await findLacking(session, request) };
  const decks = request.decks.map(({ name, base64 }) =>
    readDeck(HOST_FILES, { name, content: Buffer.from(base64, 'base64') }, machine.complex.codepage),
  );
  const refusedSoFar = (): number => machine.complex.systems.get(system)?.spooler?.refusedJobs ?? 0;
  const before = refusedSoFar();
  const jobs = await session.submit(decks, system);
  const refusedJobs = refusedSoFar() - before;
  return {
    jobs: request.wait ? await session.outcome(jobs) : session.reportsOf(jobs),
    ...(refusedJobs > 0 && { refusedJobs }),
  };
}

/** A string of the host has a greatest length, and a failure here would end the console. */
function lineOf(response: Response): string {
  try {
    return `${JSON.stringify(response)}\n`;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return lineOf({ error: "the jobs' output is too long to be sent; it stays in POWER's queue" });
  }
}

function serveOne(session: Session, socket: Socket): void {
  const chunks: Buffer[] = [];
  const answer = async (): Promise<Response> => respond(session, parseRequest(Buffer.concat(chunks)));
  const failure = (error: unknown): Response => {
    if (!isOperatorsMistake(error)) session.fail(error);
    return { error: messageOf(error) };
  };
  socket.on('error', () => socket.destroy());
  socket.on('data', (chunk: Buffer) => {
    chunks.push(chunk);
    if (socket.bytesRead > LARGEST_REQUEST_BYTES) return void socket.destroy();
    if (!chunk.includes(NEWLINE)) return;
    socket.removeAllListeners('data');
    void answer()
      .catch(failure)
      .then((response) => socket.end(lineOf(response)));
  });
}

/** The caller holds the folder, so a socket that is there is left over. Gives the function that ends the service. */
export async function serve(session: Session, folder: string): Promise<() => void> {
  const sockets = new Set<Socket>();
  const home = path.resolve(folder);
  const server = createServer((socket) => {
    sockets.add(socket.on('close', () => sockets.delete(socket)));
    serveOne(session, socket);
  });
  const umask = process.umask(OWNER_ONLY_UMASK);
  try {
    rmSync(path.join(home, SOCKET_NAME), { force: true });
    inFolder(home, () => server.listen(SOCKET_NAME));
    process.umask(umask);
    await once(server, 'listening');
  } catch (error) {
    process.umask(umask);
    throw new HostError(`${path.join(folder, SOCKET_NAME)}: the socket cannot be made: ${messageOf(error)}`);
  }
  return () => {
    // Closing removes the socket by the name under which it was made.
    inFolder(home, () => server.close());
    for (const socket of sockets) socket.destroy();
  };
}
