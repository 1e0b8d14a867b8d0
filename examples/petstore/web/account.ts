/** @module Signs a visitor up, in and out, with Amplify. */
import { Amplify } from 'aws-amplify';
import { confirmSignUp, fetchAuthSession, signIn, signOut, signUp } from 'aws-amplify/auth';

/** Filled in by the bundler. A deployed page leaves the endpoint out. */
declare const USER_POOL: { userPoolId: string; userPoolClientId: string; userPoolEndpoint?: string };

Amplify.configure({ Auth: { Cognito: USER_POOL } });

const form = document.querySelector<HTMLFormElement>('#account')!;
const signedIn = document.querySelector<HTMLFormElement>('#signed-in')!;
const field = (name: string): string => String(new FormData(form).get(name));

/** By the value of their button. Each gives what to tell the visitor. */
const ACTIONS: Record<string, () => Promise<string>> = {
  async signUp() {
    await signUp({ username: field('email'), password: field('password') });
    return `A code was sent to ${field('email')}.`;
  },
  async confirm() {
    await confirmSignUp({ username: field('email'), confirmationCode: field('code') });
    return 'Confirmed. You can sign in.';
  },
  async signIn() {
    const { isSignedIn, nextStep } = await signIn({ username: field('email'), password: field('password') });
    if (!isSignedIn) return `Not signed in yet. The next step is ${nextStep.signInStep}.`;
    form.reset();
    return 'Signed in.';
  },
  async signOut() {
    await signOut();
    return 'Signed out.';
  },
};

/** Amplify keeps the tokens across reloads, and renews them. */
export async function getAccessToken(): Promise<string | undefined> {
  const { tokens } = await fetchAuthSession();
  return tokens?.accessToken.toString();
}

async function showUser(): Promise<void> {
  const { tokens } = await fetchAuthSession();
  form.hidden = tokens !== undefined;
  signedIn.hidden = tokens === undefined;
  signedIn.querySelector('span')!.textContent = String(tokens?.idToken?.payload.email ?? '');
}

export function startAccount(report: (outcome: unknown) => void): void {
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    ACTIONS[(event.submitter as HTMLButtonElement).value]().finally(showUser).then(report, report);
  };
  form.addEventListener('submit', submit);
  signedIn.addEventListener('submit', submit);
  showUser().catch(report);
}
