import { runScenario } from './scenario';

// The token comes from the environment, which other users of the computer cannot list.
const [url] = process.argv.slice(2);
const token = process.env.TOKEN;
if (!url || !token) {
  console.error('Usage: TOKEN=<access token> npm run scenario -- <API URL>');
  process.exit(2);
}

runScenario(url, token, console.log).then(
  () => console.log('The scenario passed.'),
  (error: Error) => {
    console.error(error.cause instanceof Error ? `${error.message}: ${error.cause.message}` : error.message);
    process.exitCode = 1;
  },
);
