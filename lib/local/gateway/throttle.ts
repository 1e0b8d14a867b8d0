/** @module A stage's rate limits, as a token bucket for each route. */
import type { Match } from './routing';

/** An account's limits, which apply where a stage sets none. */
const ACCOUNT = { ThrottlingRateLimit: 10_000, ThrottlingBurstLimit: 5_000 };

/** Gives a function that tells whether a request may pass. */
export function createThrottle(): (match: Match) => boolean {
  const buckets = new Map<string, { readonly tokens: number; readonly at: number }>();
  return ({ stage, route }) => {
    const settings = { ...ACCOUNT, ...stage.DefaultRouteSettings, ...stage.RouteSettings?.[route.key] };
    const { ThrottlingRateLimit: rate, ThrottlingBurstLimit: burst } = settings;
    const key = `${stage.StageName} ${route.key}`;
    const now = performance.now();
    const { tokens, at } = buckets.get(key) ?? { tokens: burst, at: now };
    const available = Math.min(burst, tokens + ((now - at) / 1000) * rate);
    const passes = rate > 0 && available >= 1;
    buckets.set(key, { tokens: available - Number(passes), at: now });
    return passes;
  };
}
