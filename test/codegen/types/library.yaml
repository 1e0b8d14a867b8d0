openapi: 3.1.0
info: { title: Library, version: '1' }
x-ok: &ok { '204': { description: Done } }
paths:
  /authors:
    post:
      operationId: addAuthor
      requestBody:
        &author {
          required: true,
          description: '',
          content: { application/json: { schema: { $ref: '#/components/schemas/Author' } } },
        }
      responses: { '400': { description: Refused } }
  /authors/{id}:
    parameters: [&id { name: id, in: path, required: true, schema: { type: integer, format: int64 } }]
    get:
      operationId: getAuthor
      responses:
        {
          '200':
            { description: '', content: { application/json: { schema: { $ref: '#/components/schemas/Author' } } } },
        }
    delete: { operationId: delete, responses: { '404': { description: Unknown } } }
  /books:
    get:
      operationId: listBooks
      parameters:
        - { name: state, in: query, schema: { type: array, items: { $ref: '#/components/schemas/State' } } }
        - { name: limit, in: query, schema: { type: integer, default: 20 } }
      responses:
        '200':
          {
            description: '',
            content: { application/json: { schema: { type: array, items: { $ref: '#/components/schemas/Book' } } } },
          }
    post:
      operationId: addBook
      security: [{ signIn: [] }]
      requestBody:
        &book { required: true, content: { application/json: { schema: { $ref: '#/components/schemas/Book' } } } }
      responses:
        {
          '201':
            &oneBook {
              description: '',
              content: { application/json: { schema: { $ref: '#/components/schemas/Book' } } },
            },
        }
  /books/{id}:
    parameters: [*id]
    get: { operationId: getBook, responses: { '200': *oneBook } }
    put: { operationId: replaceBook, requestBody: *book, responses: { '200': *oneBook } }
  /loans/start:
    post:
      operationId: lend
      deprecated: true
      security: [{}, { signIn: [] }]
      parameters: [{ name: body, in: query, schema: { type: boolean } }]
      requestBody:
        { required: true, content: { application/json: { schema: { $ref: '#/components/schemas/Record' } } } }
      responses:
        '200': { description: '', content: { application/json: { schema: { $ref: '#/components/schemas/Record' } } } }
        '201':
          {
            description: '',
            content: { application/json: { schema: { $ref: '#/components/schemas/Desk.Loan.Model' } } },
          }
        '202': { description: Later }
        '409': { description: '', content: { application/json: { schema: { $ref: '#/components/schemas/Error' } } } }
        5XX:
          {
            description: '',
            content: { application/json: { schema: { $ref: '#/components/schemas/Post.Loan.Model' } } },
          }
  /covers/upload:
    post:
      operationId: upload
      requestBody:
        required: true
        content:
          multipart/form-data: { schema: { $ref: '#/components/schemas/Cover' } }
          image/*: {}
      responses: { '200': { description: '', content: { image/png: {} } } }
  /notes/apply:
    patch:
      operationId: amend
      requestBody:
        { required: true, content: { application/merge-patch+json: { schema: { $ref: '#/components/schemas/Tree' } } } }
      responses: *ok
  /notes/outline:
    post:
      operationId: outline
      requestBody:
        { content: { multipart/form-data: { schema: { anyOf: [{ $ref: '#/components/schemas/Scan' }, {}] } } } }
      responses:
        {
          default:
            { description: '', content: { application/json: { schema: { $ref: '#/components/schemas/Tree' } } } },
        }
components:
  securitySchemes:
    signIn: { type: http, scheme: bearer }
  schemas:
    Author:
      type: object
      required: [name]
      properties: { id: { type: integer, format: int64 }, name: { type: string } }
    Book:
      type: object
      required: [id, title]
      properties:
        id: { type: integer, format: int64, readOnly: true }
        title: { type: string }
        state: { $ref: '#/components/schemas/State' }
        authorId: { type: integer, format: int64 }
    State: { type: string, enum: [shelved, lent] }
    Record:
      type: object
      required: [serial, pin]
      properties:
        serial: { type: string, readOnly: true }
        pin: { type: string, writeOnly: true }
        medium: { anyOf: [{ $ref: '#/components/schemas/Medium' }, { type: 'null' }] }
        lookup: { $ref: '#/components/schemas/Lookup' }
    Medium:
      type: object
      required: [$kind]
      properties: { $kind: { type: string }, shelf: { type: string } }
      discriminator:
        { propertyName: $kind, mapping: { print: '#/components/schemas/Print', disc: '#/components/schemas/Disc' } }
    Print:
      {
        allOf:
          [
            { $ref: '#/components/schemas/Medium' },
            { additionalProperties: false, properties: { pages: { type: integer } } },
          ],
      }
    Atlas:
      {
        allOf: [{ $ref: '#/components/schemas/Print' }, { required: [scale], properties: { scale: { type: number } } }],
      }
    Disc: { allOf: [{ $ref: '#/components/schemas/Medium' }, { properties: { minutes: { type: number } } }] }
    Reader:
      oneOf: [{ $ref: '#/components/schemas/Adult' }, { $ref: '#/components/schemas/Child' }]
      discriminator: { propertyName: age }
      properties: { age: { type: string } }
    Adult: { allOf: [{ $ref: '#/components/schemas/Reader' }], properties: { job: { type: string } } }
    Child: { allOf: [{ $ref: '#/components/schemas/Reader' }], properties: { school: { type: string } } }
    Room:
      anyOf:
        - { required: [use], properties: { use: { enum: [study] }, name: { type: string }, desks: { type: integer } } }
        - {
            required: [use],
            properties: { use: { enum: [stack, vault] }, name: { type: string }, metres: { type: number } },
          }
        - { properties: { name: { type: string } } }
    Fee:
      oneOf:
        - { required: [by, due], properties: { by: { const: cash }, due: { type: number }, till: { type: integer } } }
        - { required: [by, due], properties: { by: { const: post }, due: { type: number } } }
    Lookup:
      properties: { language: { type: string } }
      oneOf:
        - { required: [isbn], properties: { isbn: { type: string } } }
        - { required: [issn], properties: { issn: { type: string } } }
    Tree:
      type: object
      properties:
        label: { type: string }
        children: { type: array, items: { $ref: '#/components/schemas/Tree' } }
        next:
          {
            allOf:
              [{ $ref: '#/components/schemas/Tree' }, { required: [label], properties: { gap: { type: integer } } }],
          }
    Value: { anyOf: [{ type: string }, { type: array, items: { $ref: '#/components/schemas/Value' } }] }
    Counts: { type: object, properties: { note: { type: string } }, additionalProperties: { type: integer } }
    Shelfmark: { type: array, prefixItems: [{ type: string }, { type: integer }], items: false, minItems: 2 }
    Rating: { type: [integer, 'null'], enum: [1, 2, null] }
    Cover:
      {
        type: object,
        required: [scans],
        properties: { scans: { type: array, items: { type: string, format: binary } } },
      }
    Scan: { type: string, format: binary }
    Desk.Loan.Model: { type: object, required: [desk], properties: { desk: { type: integer } } }
    Post.Loan.Model: { type: object, required: [parcel], properties: { parcel: { type: string } } }
    Error:
      description: "Ends */ no comment, `${runs}` nothing.\u2028@ts-nocheck"
      type: object
      required: [message]
      properties:
        { message: { type: string }, "it's \\ \"odd\"\n": { enum: ["'", "\\", '${x}'] }, __proto__: { type: string } }
    Response: { type: string }
    Promise: { type: string }
    Uint8Array: { type: boolean }
    Client: { type: boolean }
    Unlisted: { type: boolean }
    Schemas:
      {
        type: object,
        properties: { key: { type: string, writeOnly: true }, state: { $ref: '#/components/schemas/State' } },
      }
    default: { type: boolean }
    3d-model: { type: boolean }
