import { EventEmitter, once } from 'node:events';
import { pathToFileURL } from 'node:url';
import { generatedPositionFor, LEAST_UPPER_BOUND, originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import WebSocket from 'ws';

/** A client of the inspector protocol that follows source maps, as an editor does. */
export async function attach(url: string) {
  const socket = new WebSocket(url);
  const events = new EventEmitter();
  const maps = new Map<string, TraceMap>();
  let lastId = 0;
  socket.on('message', (data) => {
    const { id, method, params, result, error } = JSON.parse(String(data));
    events.emit(method ?? `answer ${id}`, params ?? result, error);
  });
  events.on('Debugger.scriptParsed', ({ scriptId, sourceMapURL }) => {
    const [, base64] = /^data:.*?base64,(.*)/.exec(sourceMapURL) ?? [];
    if (base64) maps.set(scriptId, new TraceMap(Buffer.from(base64, 'base64').toString()));
  });

  async function send(method: string, params: object = {}): Promise<any> {
    socket.send(JSON.stringify({ id: ++lastId, method, params }));
    const [result, error] = await once(events, `answer ${lastId}`);
    if (error) throw new Error(error.message);
    return result;
  }

  await once(socket, 'open');
  await send('Debugger.enable');
  return {
    send,
    /** In the newest script that holds the file. */
    async breakAt(file: string, line: number): Promise<void> {
      const source = pathToFileURL(file).href;
      const [scriptId, map] = [...maps].findLast(([, { sources }]) => sources.includes(source))!;
      const at = generatedPositionFor(map, { source, line, column: 0, bias: LEAST_UPPER_BOUND });
      await send('Debugger.setBreakpoint', {
        location: { scriptId, lineNumber: at.line! - 1, columnNumber: at.column },
      });
    },
    async paused() {
      const [{ callFrames }] = await once(events, 'Debugger.paused');
      const [{ callFrameId, location }] = callFrames;
      const generated = { line: location.lineNumber + 1, column: location.columnNumber };
      const { source, line } = originalPositionFor(maps.get(location.scriptId)!, generated);
      const evaluate = async (expression: string) =>
        (await send('Debugger.evaluateOnCallFrame', { callFrameId, expression })).result.value;
      return { source, line, evaluate };
    },
  };
}
