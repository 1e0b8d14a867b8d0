import { zValidator } from '@hono/zod-validator';
import { Hono } from 'hono';
import { handle } from 'hono/aws-lambda';
import * as z from 'zod';

const named = z.object({ id: z.int().optional(), name: z.string().optional() });
const pet = z.object({
  id: z.int().optional(),
  name: z.string(),
  petStatus: z.enum(['available', 'pending', 'sold']).optional(),
  category: named.optional(),
  tags: z.array(named).optional(),
  photoUrls: z.array(z.string()),
  createUtcTick: z.int().optional(),
  updateUtcTick: z.int().optional(),
});

export const handler = handle(new Hono().post('/pet', zValidator('json', pet), (c) => c.json(c.req.valid('json'))));
