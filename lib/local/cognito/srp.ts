/**
 * @module The server's side of Secure Remote Password, in Cognito's variant: SHA-256, the 3072-bit group, and HKDF.
 * @see https://www.rfc-editor.org/rfc/rfc5054
 */
import { createHash, createHmac, getDiffieHellman, hkdfSync, randomBytes } from 'node:crypto';
import type { PasswordVerifier } from './pool';

/** Whose password it is. Both parts go into its verifier. */
export interface Identity {
  readonly poolName: string;
  readonly username: string;
}

export interface Exchange {
  /** `B`, in hexadecimal. */
  readonly serverValue: string;
  /** The signature that only a client with the password can make, in base64. */
  expectedSignature(secretBlock: string, timestamp: string): string;
}

const N = toNumber(getDiffieHellman('modp15').getPrime());
const G = 2n;
const K = hash(toBytes(N), toBytes(G));

export function createVerifier(
  { poolName, username }: Identity,
  password: string,
  salt = toNumber(randomBytes(16)).toString(16),
): PasswordVerifier {
  const secret = createHash('sha256').update(`${poolName}${username}:${password}`).digest();
  return { salt, verifier: power(G, hash(toBytes(BigInt(`0x${salt}`)), secret)).toString(16) };
}

/** Gives `undefined` for an `A` that is malformed, or that would let a client in without the password. */
export function startExchange(
  { poolName, username }: Identity,
  { verifier }: PasswordVerifier,
  clientValue: string,
): Exchange | undefined {
  const A = /^[\da-f]{1,1024}$/i.test(clientValue) ? BigInt(`0x${clientValue}`) : 0n;
  if (A % N === 0n) return undefined;
  const v = BigInt(`0x${verifier}`);
  const b = toNumber(randomBytes(32));
  const B = (K * v + power(G, b)) % N;
  return {
    serverValue: B.toString(16),
    expectedSignature(secretBlock, timestamp) {
      const u = hash(toBytes(A), toBytes(B));
      const S = power(A * power(v, u), b);
      const key = Buffer.from(hkdfSync('sha256', toBytes(S), toBytes(u), 'Caldera Derived Key', 16));
      const signature = createHmac('sha256', key).update(poolName).update(username);
      return signature.update(secretBlock, 'base64').update(timestamp).digest('base64');
    },
  };
}

function power(base: bigint, exponent: bigint): bigint {
  let result = 1n;
  for (const bit of exponent.toString(2)) result = (result * result * (bit === '1' ? base : 1n)) % N;
  return result;
}

function hash(...parts: Buffer[]): bigint {
  return toNumber(createHash('sha256').update(Buffer.concat(parts)).digest());
}

function toNumber(bytes: Buffer): bigint {
  return BigInt(`0x${bytes.toString('hex')}`);
}

/** As Java's `BigInteger` writes a positive number: with a zero byte first if its top bit is set. */
function toBytes(value: bigint): Buffer {
  const digits = value.toString(16);
  const even = digits.length % 2 === 0 ? digits : `0${digits}`;
  return Buffer.from(/^[89a-f]/.test(even) ? `00${even}` : even, 'hex');
}
