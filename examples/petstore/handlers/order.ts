import type { Handlers } from '../generated';

/** Only the token can say who the clerk is, so a `userId` in the body is overwritten. */
export const placeOrder: Handlers['placeOrder'] = ({ body, user, builtIn }) =>
  builtIn({ body: { ...body, userId: user?.sub } });
