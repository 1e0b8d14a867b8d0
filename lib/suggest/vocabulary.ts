/** @module The words that guesses rest on. Unless it says otherwise, each pattern is for a whole name in `plain` form. */

/** Builds a pattern that matches any one of the alternatives, which are separated by white space. */
export function anyOf(...lines: string[]): RegExp {
  return new RegExp(`^(${lines.join(' ').trim().split(/\s+/).join('|')})$`);
}

/** Words of a path that repeat what the operation does. */
export const VERBS = {
  create: anyOf('add create new insert save store'),
  update: anyOf('update edit modify change patch put replace set'),
  delete: anyOf('delete remove destroy del'),
  get: anyOf('get find fetch show view read list retrieve index load browse'),
  search: anyOf('search filter query lookup'),
  count: anyOf('count'),
};

/** Words of a path that add nothing to its meaning. */
export const FILLER = anyOf(
  'all by of for one single id pk detail details info simple brief full paged? paginated? pagination pageable paging',
  'sorted a the controller json',
);

export const CALLER = anyOf('me my mine own self current');

export const ADMIN = anyOf('admins? administrator administration backoffice');

export const STAFF_STEP = anyOf('ship dispatch deliver fulfill? approve reject deny grade moderate');

/** Things that are of use only while few know them. */
export const GUARDED_THING = anyOf('coupon voucher discount promo promocode giftcard log audit');

/** Who a path is for, where it may show them only some of the items. */
export const AUDIENCE = anyOf('customers? clients? guests? storefront shop');

/** Words before a parameter that ask for more than an equal value. */
export const COMPARISON = anyOf(
  'before after since until older newer younger greater less more above below over under min max from to between',
  'not no without except exclude excluding near nearby like similar related top latest recent last first next',
  'available upcoming past finished expired overdue',
);

/** What is worked out from other data, and so is not stored. */
export const REPORT = anyOf(
  'stats? statistics? analytics? reports? summary summarie dashboards? metrics? overview leaderboards? rank(ing)?s?',
  'recommendations? suggestions? availability slots? forecasts? balances? totals? charts? trends? insights? standings?',
);

/** Things whose creation is an effect outside the table, or moves an amount. */
export const EFFECT = anyOf(
  'pay payment payout checkout charge refund transfer deposit withdraw withdrawal purchase billing topup redeem',
  'redemption subscription donation bid trade sale email mail sms otp webhook invitation invite upload download',
  'export import backup deployment prediction translation conversion calculation scan session token key',
);

/** Things that take a time or a place which another cannot have too. */
export const BOOKING = anyOf('booking reservation appointment rental rent loan borrow borrowing lending');

/** Fields whose value comes from other fields or other items. */
export const COMPUTED = anyOf(
  'total subtotal amount sum price cost tax fee fine discount balance score slug number code reference url hash',
  'duration remaining end ends due expires expiry expiration position rank',
);

/** Body fields that ask for something to be done. */
export const INSTRUCTION = anyOf(
  'coupon promo voucher discount send notify force dry confirm captcha generate auto apply payment card file base64 prompt',
);

/** Things that are one user's own in any app. */
export const PRIVATE_THING = anyOf(
  'cart basket wishlist watchlist address order wallet bookmark favou?rite notification preference setting diary',
  'booking reservation appointment payment invoice transaction subscription message conversation chat application ticket complaint',
);

/** Things that are one user's own, unless the app is for a team. */
export const PERSONAL_THING = anyOf(
  'todo task note memo reminder journal entry habit goal workout budget expense income account contact',
);

/** What one user writes for others to read. */
export const PUBLISHED_THING = anyOf(
  'post article comment review reply rating tweet thread question answer story blog recipe listing',
);

/** Lists that all users pick from. */
export const REFERENCE_THING = anyOf(
  'country city state province region currency language category tag genre role permission type brand unit',
  'department status product ingredient',
);

export const USER_THING = anyOf('(app|application|auth|safe|custom)?user usuario utilisateur');

/** In a description. */
export const SOFT_DELETE = /soft[ -]?delet\w*/;

/** Fields that tell something of a person. */
export const PERSONAL_DATA = /mail|phone|mobile|address|birth|^dob$|salary|ssn|passport|diagnos/;
