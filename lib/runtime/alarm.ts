/** @module Timeouts that share one timer. Setting and clearing a timer would take a fifth of a simple request's time. */

export interface Alarm {
  /** As `Date.now()` gives it. */
  readonly at: number;
  readonly ring: () => void;
}

const pending: Alarm[] = [];
let timer: NodeJS.Timeout | undefined;
let timerAt = 0;

export function setAlarm(alarm: Alarm): void {
  pending.push(alarm);
  if (timer !== undefined && timerAt <= alarm.at) return void timer.ref();
  clearTimeout(timer);
  timerAt = alarm.at;
  timer = setTimeout(ringDue, alarm.at - Date.now());
}

/** The timer runs on, for later alarms, but no longer keeps the process alive. */
export function clearAlarm(alarm: Alarm): void {
  const index = pending.indexOf(alarm);
  if (index < 0) return;
  pending[index] = pending.at(-1) ?? alarm;
  pending.pop();
  if (pending.length === 0) timer?.unref();
}

function ringDue(): void {
  const now = Math.max(Date.now(), timerAt);
  timer = undefined;
  const alarms = pending.splice(0);
  for (const alarm of alarms) if (alarm.at > now) setAlarm(alarm);
  for (const alarm of alarms) if (alarm.at <= now) alarm.ring();
}
