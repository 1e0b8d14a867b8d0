openapi: 3.1.0
info:
  title: Conduit
  version: 1.0.0
  description: A blog with authors, comments, favourites and followers. It implements the RealWorld API.

security:
  - token: []

paths:
  /users:
    post:
      operationId: register
      tags: [users]
      security: []
      x-action: register
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [user]
              properties:
                user:
                  type: object
                  required: [username, email, password]
                  properties:
                    username: { $ref: '#/components/schemas/Username' }
                    email: { type: string, format: email }
                    password: { type: string, format: password }
      responses:
        '201': { $ref: '#/components/responses/User' }
        '422': { $ref: '#/components/responses/Errors' }
        '401': { $ref: '#/components/responses/Errors' }

  /users/login:
    post:
      operationId: login
      tags: [users]
      security: []
      x-action: login
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [user]
              properties:
                user:
                  type: object
                  required: [email, password]
                  properties:
                    email: { type: string }
                    password: { type: string, format: password }
      responses:
        '200': { $ref: '#/components/responses/User' }
        '401': { $ref: '#/components/responses/Errors' }
        '422': { $ref: '#/components/responses/Errors' }

  /user:
    get:
      operationId: getUser
      tags: [users]
      x-action: { kind: read, item: $caller }
      responses:
        '200': { $ref: '#/components/responses/User' }
        '401': { $ref: '#/components/responses/Errors' }
    put:
      operationId: updateUser
      tags: [users]
      x-action: { kind: patch, item: $caller }
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [user]
              properties:
                user:
                  type: object
                  properties:
                    username: { $ref: '#/components/schemas/Username' }
                    email: { type: string, format: email }
                    password: { type: string, format: password }
                    bio: { type: [string, 'null'] }
                    image: { type: [string, 'null'] }
      responses:
        '200': { $ref: '#/components/responses/User' }
        '401': { $ref: '#/components/responses/Errors' }
        '422': { $ref: '#/components/responses/Errors' }

  /profiles/{username}:
    parameters:
      - $ref: '#/components/parameters/username'
    get:
      operationId: getProfile
      tags: [profiles]
      security: [{ token: [] }, {}]
      x-action: { kind: read, entity: User }
      responses:
        '200': { $ref: '#/components/responses/Profile' }
        default: { $ref: '#/components/responses/Errors' }

  /profiles/{username}/follow:
    parameters:
      - $ref: '#/components/parameters/username'
    post:
      operationId: follow
      tags: [profiles]
      x-action: { kind: link, entity: User, membership: followers }
      responses:
        '200': { $ref: '#/components/responses/Profile' }
        default: { $ref: '#/components/responses/Errors' }
    delete:
      operationId: unfollow
      tags: [profiles]
      x-action: { kind: unlink, entity: User, membership: followers }
      responses:
        '200': { $ref: '#/components/responses/Profile' }
        default: { $ref: '#/components/responses/Errors' }

  /articles:
    get:
      operationId: listArticles
      tags: [articles]
      security: [{ token: [] }, {}]
      x-action:
        kind: list
        order: -createdAt
        parameters:
          tag: tagList
          author: { field: author, by: username }
          favorited: { field: fans, by: username }
      parameters:
        - { name: tag, in: query, schema: { type: string } }
        - { name: author, in: query, schema: { type: string } }
        - { name: favorited, in: query, schema: { type: string } }
        - $ref: '#/components/parameters/limit'
        - $ref: '#/components/parameters/offset'
      responses:
        '200': { $ref: '#/components/responses/Articles' }
        default: { $ref: '#/components/responses/Errors' }
    post:
      operationId: createArticle
      tags: [articles]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [article]
              properties:
                article:
                  allOf:
                    - $ref: '#/components/schemas/ArticleChanges'
                    - required: [title, description, body]
      responses:
        '201': { $ref: '#/components/responses/Article' }
        '422': { $ref: '#/components/responses/Errors' }
        default: { $ref: '#/components/responses/Errors' }

  /articles/feed:
    get:
      operationId: getFeed
      tags: [articles]
      x-action:
        kind: list
        where: { author.followers: $caller }
        order: -createdAt
      parameters:
        - $ref: '#/components/parameters/limit'
        - $ref: '#/components/parameters/offset'
      responses:
        '200': { $ref: '#/components/responses/Articles' }
        default: { $ref: '#/components/responses/Errors' }

  /articles/{slug}:
    parameters:
      - $ref: '#/components/parameters/slug'
    get:
      operationId: getArticle
      tags: [articles]
      security: [{ token: [] }, {}]
      responses:
        '200': { $ref: '#/components/responses/Article' }
        default: { $ref: '#/components/responses/Errors' }
    put:
      operationId: updateArticle
      tags: [articles]
      x-action: patch
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [article]
              properties:
                article: { $ref: '#/components/schemas/ArticleChanges' }
      responses:
        '200': { $ref: '#/components/responses/Article' }
        '422': { $ref: '#/components/responses/Errors' }
        default: { $ref: '#/components/responses/Errors' }
    delete:
      operationId: deleteArticle
      tags: [articles]
      responses:
        '204': { description: The article and its comments are gone. }
        default: { $ref: '#/components/responses/Errors' }

  /articles/{slug}/favorite:
    parameters:
      - $ref: '#/components/parameters/slug'
    post:
      operationId: favorite
      tags: [articles]
      x-action: { kind: link, membership: fans }
      responses:
        '200': { $ref: '#/components/responses/Article' }
        default: { $ref: '#/components/responses/Errors' }
    delete:
      operationId: unfavorite
      tags: [articles]
      x-action: { kind: unlink, membership: fans }
      responses:
        '200': { $ref: '#/components/responses/Article' }
        default: { $ref: '#/components/responses/Errors' }

  /articles/{slug}/comments:
    parameters:
      - $ref: '#/components/parameters/slug'
    get:
      operationId: listComments
      tags: [comments]
      security: [{ token: [] }, {}]
      responses:
        '200':
          description: The article's comments, the oldest first.
          content:
            application/json:
              schema:
                type: object
                required: [comments]
                properties:
                  comments: { type: array, items: { $ref: '#/components/schemas/Comment' } }
        default: { $ref: '#/components/responses/Errors' }
    post:
      operationId: addComment
      tags: [comments]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [comment]
              properties:
                comment:
                  type: object
                  required: [body]
                  properties:
                    body: { type: string, minLength: 1 }
      responses:
        '200':
          description: The new comment.
          content:
            application/json:
              schema:
                type: object
                required: [comment]
                properties:
                  comment: { $ref: '#/components/schemas/Comment' }
        '422': { $ref: '#/components/responses/Errors' }
        default: { $ref: '#/components/responses/Errors' }

  /articles/{slug}/comments/{id}:
    parameters:
      - $ref: '#/components/parameters/slug'
      - { name: id, in: path, required: true, schema: { type: integer } }
    delete:
      operationId: deleteComment
      tags: [comments]
      responses:
        '204': { description: The comment is gone. }
        default: { $ref: '#/components/responses/Errors' }

  /tags:
    get:
      operationId: listTags
      tags: [tags]
      security: []
      responses:
        '200':
          description: The commonest tags of recent articles.
          content:
            application/json:
              schema:
                type: object
                required: [tags]
                properties:
                  tags: { type: array, items: { type: string } }

components:
  securitySchemes:
    token:
      type: apiKey
      in: header
      name: Authorization
      x-token-prefix: Token

  parameters:
    username: { name: username, in: path, required: true, schema: { type: string } }
    slug: { name: slug, in: path, required: true, schema: { type: string } }
    limit: { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 100, default: 20 } }
    offset: { name: offset, in: query, schema: { type: integer, minimum: 0 } }

  schemas:
    Username: { type: string, pattern: '^[\w.-]{1,60}$' }

    User:
      type: object
      required: [username, email, bio, image, token]
      properties:
        username: { $ref: '#/components/schemas/Username' }
        email: { type: string }
        bio: { type: [string, 'null'] }
        image: { type: [string, 'null'] }
        token: { type: string }
      x-entity:
        account: true
        memberships: { followers: $user }
        fields:
          username: { ignoreCase: true }
          following: { includesCaller: followers }

    Profile:
      type: object
      required: [username, bio, image, following]
      properties:
        username: { $ref: '#/components/schemas/Username' }
        bio: { type: [string, 'null'] }
        image: { type: [string, 'null'] }
        following: { type: boolean }

    Article:
      type: object
      required: [slug, title, description, body, tagList, createdAt, updatedAt, favorited, favoritesCount, author]
      properties:
        slug: { type: string }
        title: { type: string }
        description: { type: string }
        body: { type: string }
        tagList: { type: array, items: { type: string } }
        createdAt: { type: string, format: date-time }
        updatedAt: { type: string, format: date-time }
        favorited: { type: boolean }
        favoritesCount: { type: integer }
        author: { $ref: '#/components/schemas/Profile' }
      x-entity:
        id: id
        owner: { field: author, read: all }
        memberships: { fans: $user }
        indexes:
          - { fields: [], sort: createdAt }
          - { fields: [author], sort: createdAt }
          - { fields: [tagList], sort: createdAt }
        fields:
          favorited: { includesCaller: fans }
          favoritesCount: { countOf: fans }

    ArticleChanges:
      type: object
      properties:
        title: { type: string, minLength: 1, maxLength: 200 }
        description: { type: string }
        body: { type: string }
        tagList: { type: array, maxItems: 20, items: { type: string, minLength: 1, maxLength: 50 } }

    Comment:
      type: object
      required: [id, body, createdAt, updatedAt, author]
      properties:
        id: { type: integer }
        body: { type: string }
        createdAt: { type: string, format: date-time }
        updatedAt: { type: string, format: date-time }
        author: { $ref: '#/components/schemas/Profile' }
      x-entity:
        owner: { field: author, read: all }

  responses:
    User:
      description: The caller, with their token.
      content:
        application/json:
          schema:
            type: object
            required: [user]
            properties:
              user: { $ref: '#/components/schemas/User' }
    Profile:
      description: A user, as others see them.
      content:
        application/json:
          schema:
            type: object
            required: [profile]
            properties:
              profile: { $ref: '#/components/schemas/Profile' }
    Article:
      description: One article.
      content:
        application/json:
          schema:
            type: object
            required: [article]
            properties:
              article: { $ref: '#/components/schemas/Article' }
    Articles:
      description: A page of articles, the newest first.
      content:
        application/json:
          schema:
            type: object
            required: [articles, articlesCount]
            properties:
              articles: { type: array, items: { $ref: '#/components/schemas/Article' } }
              articlesCount: { type: integer }
    Errors:
      description: What was wrong.
      content:
        application/json:
          schema:
            type: object
            required: [errors]
            properties:
              errors:
                type: object
                required: [body]
                properties:
                  body: { type: array, items: { type: string } }
