import { expressionify } from 'prisma-expressionify'
import { PrismaClient, type Post, type User } from '../../../prisma/generated/postgresql/client.js'

export type { Post, User }
export declare const plain: PrismaClient
export declare const secretive: PrismaClient<never, { user: { email: true } }>

export const isAdult = (user: User) => (user.age ?? 0) >= 18
export const isActive = (user: Pick<User, 'active'>) => user.active
export const isNamed = (user: Pick<User, 'name'>) => user.name !== ''
export const isPublished = (post: Post) => post.published
export const isAuthor = (user: User & { posts: Post[] }) => user.posts.some(isPublished)
export const label = (user: User) => `${user.name} <${user.email}>`

export const db = plain.$extends(expressionify())
export const computing = plain.$extends(expressionify({ computed: { user: { isAdult, label } } }))

// These must be writable into a declaration file, as in a package that exports its client.
export const users = db.user
export const extension = expressionify()
export const late = plain.$extends(extension)
