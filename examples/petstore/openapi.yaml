openapi: 3.0.3
info:
  title: PetStore
  version: 1.0.0
  description: A shop that lists pets and takes orders for them. Anyone may browse; staff sign in to change the stock.

tags:
  - { name: pet, description: Browsing the stock. }
  - { name: petSecure, description: Changing the stock. Needs a sign-in. }
  - { name: order, description: Ordering a pet. }
  - { name: orderSecure, description: Running the shop. Needs a sign-in. }

paths:
  /pet:
    post:
      operationId: addPet
      tags: [petSecure]
      summary: Put a pet on the list
      description: A category or tag that the shop does not know yet is created along with it.
      requestBody: { $ref: '#/components/requestBodies/Pet' }
      responses:
        '200': { $ref: '#/components/responses/Pet' }
        '409': { description: Another pet has that id. }
    put:
      operationId: updatePet
      tags: [petSecure]
      summary: Replace what is known of a pet
      description: Send back the `updateUtcTick` that you read, and nobody else's change can be overwritten.
      requestBody: { $ref: '#/components/requestBodies/Pet' }
      responses:
        '200': { $ref: '#/components/responses/Pet' }
        '404': { $ref: '#/components/responses/NotFound' }
        '409': { description: The pet has changed since it was read. }

  /pet/{petId}:
    parameters:
      - { name: petId, in: path, required: true, schema: { type: integer, format: int64 } }
    get:
      operationId: getPetById
      tags: [pet]
      summary: Look at one pet
      responses:
        '200': { $ref: '#/components/responses/Pet' }
        '404': { $ref: '#/components/responses/NotFound' }
    post:
      operationId: updatePetWithForm
      tags: [petSecure]
      summary: Rename a pet or change its status, from an HTML form
      requestBody:
        required: true
        content:
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                name: { type: string }
                status: { $ref: '#/components/schemas/PetStatus' }
      responses:
        '200': { $ref: '#/components/responses/Pet' }
        '404': { $ref: '#/components/responses/NotFound' }
    delete:
      operationId: deletePet
      tags: [petSecure]
      summary: Take a pet off the list
      description: Its orders stay, as history.
      responses:
        '204': { description: The pet is gone. }
        '404': { $ref: '#/components/responses/NotFound' }

  /pet/findByStatus:
    get:
      operationId: findPetsByStatus
      tags: [pet]
      summary: List the pets that have any of these statuses
      parameters:
        - name: petStatus
          in: query
          required: true
          schema: { type: array, items: { $ref: '#/components/schemas/PetStatus' } }
      responses:
        '200': { $ref: '#/components/responses/Pets' }

  /pet/findByTags:
    get:
      operationId: findPetsByTags
      tags: [pet]
      summary: List the pets that have any of these tags
      parameters:
        - name: tags
          in: query
          required: true
          description: The names of the tags.
          schema: { type: array, items: { type: string } }
      responses:
        '200': { $ref: '#/components/responses/Pets' }

  /pet/categories:
    get:
      operationId: getPetCategories
      tags: [pet]
      summary: List the categories
      responses:
        '200':
          description: Every category that a pet has ever been given.
          content:
            application/json:
              schema: { type: array, items: { $ref: '#/components/schemas/Category' } }

  /pet/tags:
    get:
      operationId: getPetTags
      tags: [pet]
      summary: List the tags
      responses:
        '200':
          description: Every tag that a pet has ever been given.
          content:
            application/json:
              schema: { type: array, items: { $ref: '#/components/schemas/Tag' } }

  /pet/seedPets:
    get:
      operationId: seedPets
      tags: [pet]
      summary: Stock the shop with a few pets
      description: Calling it again adds only the ones that are missing.
      responses:
        '200': { description: The sample pets are there. }

  /order:
    post:
      operationId: placeOrder
      tags: [order]
      summary: Order a pet
      description: Anyone may order. When a clerk is signed in, the order records who.
      security: [{}, { staff: [] }]
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Order' }
      responses:
        '200': { $ref: '#/components/responses/Order' }
        '400': { description: 'The order is malformed, or names a pet that does not exist.' }

  /order/{orderId}:
    parameters:
      - { name: orderId, in: path, required: true, schema: { type: integer, format: int64 } }
    get:
      operationId: getOrderById
      tags: [order]
      summary: Look at one order
      responses:
        '200': { $ref: '#/components/responses/Order' }
        '404': { $ref: '#/components/responses/NotFound' }
    delete:
      operationId: deleteOrder
      tags: [orderSecure]
      summary: Cancel an order
      responses:
        '204': { description: The order is gone. }
        '404': { $ref: '#/components/responses/NotFound' }

  /order/inventory:
    get:
      operationId: getInventory
      tags: [orderSecure]
      summary: Count the pets of each status
      responses:
        '200':
          description: A count for each status.
          content:
            application/json:
              schema: { type: object, additionalProperties: { type: integer, format: int32 } }

components:
  securitySchemes:
    staff: { type: http, scheme: bearer, description: An access token from the shop's user pool. }

  requestBodies:
    Pet:
      required: true
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Pet' }

  responses:
    Pet:
      description: The pet as it is stored.
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Pet' }
    Pets:
      description: The pets that match.
      content:
        application/json:
          schema: { type: array, items: { $ref: '#/components/schemas/Pet' } }
    Order:
      description: The order as it is stored.
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Order' }
    NotFound:
      description: Nothing has that id.

  schemas:
    Pet:
      # What the shop does without, so that addPet costs 8 write units and not 20. See docs/costs.md.
      x-entity: { spareIndexes: false, consistentReads: false }
      type: object
      required: [name, photoUrls]
      properties:
        id: { type: integer, format: int64 }
        name: { type: string }
        petStatus: { $ref: '#/components/schemas/PetStatus' }
        category: { $ref: '#/components/schemas/Category' }
        tags: { type: array, items: { $ref: '#/components/schemas/Tag' } }
        photoUrls: { type: array, items: { type: string } }
        createUtcTick: { type: integer, format: int64 }
        updateUtcTick: { type: integer, format: int64 }
      example: { name: Biscuit, petStatus: available, category: { name: dogs }, tags: [{ name: calm }], photoUrls: [] }
    PetStatus: { type: string, enum: [available, pending, sold] }

    Category:
      description: A kind of animal. A pet has one at most.
      x-entity: { neverDeleted: true, consistentReads: false }
      type: object
      properties: { id: { type: integer, format: int64 }, name: { type: string } }
    Tag:
      description: A word that pets are found by.
      x-entity: { neverDeleted: true, consistentReads: false }
      type: object
      properties: { id: { type: integer, format: int64 }, name: { type: string } }

    Order:
      x-entity: { spareIndexes: false, unlinked: [petId] }
      type: object
      properties:
        id: { type: integer, format: int64 }
        petId: { type: integer, format: int64 }
        userId: { type: string, description: The clerk who took the order. Only the server sets it. }
        quantity: { type: integer, format: int32 }
        orderStatus: { $ref: '#/components/schemas/OrderStatus' }
        shipDate: { type: string, format: date-time }
        complete: { type: boolean, default: false }
        createUtcTick: { type: integer, format: int64 }
        updateUtcTick: { type: integer, format: int64 }
      example: { petId: 1, quantity: 1, orderStatus: placed }
    OrderStatus: { type: string, enum: [placed, approved, delivered] }
