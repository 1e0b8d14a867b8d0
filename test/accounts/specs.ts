import { entity, raw, schema, spec, type Call } from '../model/data/shorthand';

export const SIGNED_IN = { security: [{ bearer: [] }] };
export const act = (action: unknown, call: Call = {}): Call => ({ 'x-action': action, ...call });

const ERROR = {
  description: 'Refused',
  content: { 'application/json': { schema: schema({ success: 'boolean !', message: 'string !' }) } },
};

/** Gives every operation an error schema. */
export function withErrors(document: any): any {
  for (const item of Object.values<any>(document.paths))
    for (const operation of Object.values<any>(item)) operation.responses.default = ERROR;
  return document;
}

const form = (short: object) => ({
  required: true,
  content: { 'application/x-www-form-urlencoded': { schema: schema(short) } },
});

/** Integer ids, a user name, roles, and no confirmation. */
export const club = () =>
  withErrors(
    spec(
      {
        'POST /register': act('register', { in: 'NewMember', out: 'Member', status: 201 }),
        'POST /token': act('login', {
          requestBody: form({ grant_type: 'string', username: 'string !', password: 'password !', scope: 'string' }),
          out: { access_token: 'string !', refresh_token: 'string !', token_type: 'string !', expires_in: 'integer !' },
        }),
        'POST /refresh': act('refresh', {
          in: { refreshToken: 'string !' },
          out: { success: 'boolean !', data: { jwt: 'string !', member: 'Member !' } },
        }),
        'POST /logout': act('logout', SIGNED_IN),
        'POST /password': act('changePassword', {
          ...SIGNED_IN,
          in: { oldPassword: 'string !', newPassword: 'string !', confirmPassword: 'string' },
        }),
        'GET /me': act({ kind: 'read', item: '$caller' }, { ...SIGNED_IN, out: 'Member' }),
        'PATCH /me': act({ kind: 'patch', item: '$caller' }, { ...SIGNED_IN, in: 'MemberChanges', out: 'Member' }),
        'DELETE /me': act({ kind: 'delete', item: '$caller' }, SIGNED_IN),
        'GET /members/{id}': { ...SIGNED_IN, path: 'integer', out: 'Member' },
        'PUT /members/{id}': act('patch', { ...SIGNED_IN, path: 'integer', in: 'MemberChanges', out: 'Member' }),
        'POST /admin/members': act('register', { 'x-groups': ['admin'], in: 'NewMember', out: 'Member', status: 201 }),
        'PATCH /admin/members/{id}': act(
          { kind: 'patch', entity: 'Member' },
          { 'x-groups': ['admin'], path: 'integer', in: 'MemberChanges', out: 'Member' },
        ),
        'DELETE /admin/members/{id}': act(
          { kind: 'delete', entity: 'Member' },
          { 'x-groups': ['admin'], path: 'integer' },
        ),
        'POST /notes': { ...SIGNED_IN, in: { text: 'string !' }, out: 'Note', status: 201 },
        'GET /notes': { ...SIGNED_IN, out: 'Note[]' },
        'POST /posts': { ...SIGNED_IN, in: { title: 'string !' }, out: 'Post', status: 201 },
        'GET /posts/{id}': { security: [{ bearer: [] }, {}], path: 'integer', out: 'Post' },
        'PUT /posts/{id}/like': act(
          { kind: 'link', membership: 'fans', member: '$caller' },
          { ...SIGNED_IN, path: 'integer', out: 'Post' },
        ),
        'GET /posts/{id}/fans': act(
          { kind: 'members', entity: 'Post', membership: 'fans' },
          { path: 'integer', out: 'integer[]' },
        ),
        'GET /my/posts': act({ kind: 'list', where: { authorId: '$caller' } }, { ...SIGNED_IN, out: 'Post[]' }),
        'POST /members/{id}/badges': {
          ...SIGNED_IN,
          path: 'integer',
          in: { label: 'string !' },
          out: 'Badge',
          status: 201,
        },
        'GET /members/{id}/badges': { ...SIGNED_IN, path: 'integer', out: 'Badge[]' },
        'POST /loans': act('create', { ...SIGNED_IN, in: { memberId: 'integer !' }, out: 'Loan', status: 201 }),
        'POST /stories': { ...SIGNED_IN, operationId: 'tell', out: 'Story' },
        'GET /whoami': { ...SIGNED_IN, operationId: 'whoami', out: { id: 'integer' } },
      },
      {
        Member: entity(
          {
            id: 'integer !',
            username: 'string !',
            email: 'email !',
            name: 'string',
            role: 'member|admin !',
            isAdmin: 'boolean !',
            emailVerified: 'boolean !',
            passwordHash: 'string',
            isActive: 'boolean',
          },
          { account: true, fields: { role: { initial: 'member' } } },
        ),
        NewMember: raw(
          {
            id: 'integer',
            username: 'string !',
            email: 'string !',
            password: 'string !',
            name: 'string',
            role: 'member|admin',
            isAdmin: 'boolean',
            emailVerified: 'boolean',
          },
          { additionalProperties: true },
        ),
        MemberChanges: {
          username: 'string',
          email: 'string',
          password: 'string',
          name: 'string',
          role: 'member|admin',
          emailVerified: 'boolean',
          sub: 'string',
          isActive: 'boolean',
        },
        Note: entity({ id: 'integer !', text: 'string !', memberId: 'integer !' }, { owner: 'memberId' }),
        Post: entity(
          {
            id: 'integer !',
            title: 'string !',
            author: raw({ id: 'integer !', username: 'string !' }, {}, ' !'),
            likes: 'integer !',
            liked: 'boolean !',
          },
          {
            owner: { field: 'authorId', read: 'all' },
            memberships: { fans: '$user' },
            fields: { likes: { countOf: 'fans' }, liked: { includesCaller: 'fans' } },
          },
        ),
        Story: entity({ id: 'integer !', teller: { username: 'string' } }, { owner: 'teller' }),
        Badge: { id: 'integer !', label: 'string !', memberId: 'integer !' },
        Loan: entity({ id: 'integer !', memberId: 'integer !' }, true),
      },
    ),
  );

/** UUIDs, and emails that must be confirmed. */
export const journal = () =>
  withErrors(
    spec(
      {
        'POST /signup': act('register', {
          in: { email: 'email !', password: 'string !', username: 'string' },
          out: { message: 'string !', userId: 'uuid !' },
          status: 201,
        }),
        'POST /confirm': act('confirm', {
          security: [{ bearer: [] }, {}],
          in: { email: 'string !', code: 'string !' },
        }),
        'GET /confirm': act('confirm', { query: { userId: 'string', code: 'string' } }),
        'POST /resend': act('confirm', { in: { email: 'string !' } }),
        'POST /login': act(
          { kind: 'login', fields: { who: '$email', secret: '$password' } },
          {
            in: { who: 'string !', secret: 'string !' },
            out: { session: { key: 'string !', refreshToken: 'string !' } },
          },
        ),
        'POST /refresh': act('refresh', { in: { token: 'string !' }, out: 'string' }),
        'POST /logout': act('logout', { in: { refresh_token: 'string !' } }),
        'POST /forgot': act('forgotPassword', { in: { email: 'string !' }, out: { message: 'string !' } }),
        'POST /reset': act('resetPassword', { in: { email: 'string !', token: 'string !', password: 'string !' } }),
        'GET /me': act({ kind: 'read', item: '$caller' }, { ...SIGNED_IN, out: 'User' }),
        'POST /me/email': act(
          { kind: 'patch', item: '$caller' },
          { ...SIGNED_IN, in: { newEmail: 'email !', password: 'string !' }, out: 'User' },
        ),
        'DELETE /me': act({ kind: 'delete', item: '$caller' }, { ...SIGNED_IN, in: { password: 'string !' } }),
      },
      {
        User: entity(
          { id: 'uuid !', email: 'email !', emailVerified: 'boolean !', firstName: 'string', motto: 'string' },
          { account: true, unique: ['email'] },
        ),
      },
    ),
  );
