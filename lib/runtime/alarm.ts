/** @module Timeouts that share one timer. Setting and clearing a timer would take a fifth of a simple request's time. */

export interface Alarm {
  /** As `Date.now()` gives it. */
  readonly at: number;
  readonly ring: () => void;
}

let pending: Alarm[] = [];
let timer: NodeJS.Timeout | undefined;
let timerAt = Infinity;

export function setAlarm(alarm: Alarm): void {
  pending.push(alarm);
  if (alarm.at < timerAt) {
    clearTimeout(timer);
    timerAt = alarm.at;
    timer = setTimeout(ringDue, Math.max(0, timerAt - Date.now()));
  }
  timer?.ref();
}

/** The timer runs on, for later alarms, but no longer keeps the process alive. */
export function clearAlarm(alarm: Alarm): void {
  pending = pending.filter((other) => other !== alarm);
  if (pending.length === 0) timer?.unref();
}

function ringDue(): void {
  const now = timerAt;
  timerAt = Infinity;
  for (const alarm of pending.splice(0)) {
    if (alarm.at > now) setAlarm(alarm);
    else alarm.ring();
  }
}
