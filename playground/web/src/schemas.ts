import mysql from '../../../prisma/generated/mysql.prisma?raw'
import postgresql from '../../../prisma/generated/postgresql.prisma?raw'
import sqlite from '../../../prisma/generated/sqlite.prisma?raw'

export const SCHEMAS = { postgresql, mysql, sqlite }
