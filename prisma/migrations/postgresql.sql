CREATE TYPE "Role" AS ENUM ('USER', 'EDITOR', 'ADMIN');

CREATE TYPE "order_status" AS ENUM ('pending', 'paid', 'shipped', 'cancelled');

CREATE TABLE "User" (
  "id" SERIAL NOT NULL PRIMARY KEY,
  "email" TEXT NOT NULL,
  "name" TEXT NOT NULL,
  "nick" TEXT,
  "age" INTEGER,
  "dateOfBirth" TIMESTAMP(3) NOT NULL,
  "createdAt" TIMESTAMP(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  "deletedAt" TIMESTAMP(3),
  "role" "Role" NOT NULL DEFAULT 'USER',
  "score" DOUBLE PRECISION NOT NULL DEFAULT 0,
  "active" BOOLEAN NOT NULL DEFAULT true,
  "verified" BOOLEAN,
  "settings" JSONB,
  "managerId" INTEGER,
  FOREIGN KEY ("managerId") REFERENCES "User" ("id") ON DELETE SET NULL ON UPDATE CASCADE
);
CREATE INDEX "User_dateOfBirth_idx" ON "User" ("dateOfBirth");
CREATE INDEX "User_managerId_idx" ON "User" ("managerId");
CREATE UNIQUE INDEX "User_email_key" ON "User" ("email");

CREATE TABLE "Profile" (
  "id" SERIAL NOT NULL PRIMARY KEY,
  "bio" TEXT,
  "website" TEXT,
  "public" BOOLEAN NOT NULL DEFAULT true,
  "userId" INTEGER NOT NULL,
  FOREIGN KEY ("userId") REFERENCES "User" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE UNIQUE INDEX "Profile_userId_key" ON "Profile" ("userId");

CREATE TABLE "Category" (
  "slug" TEXT NOT NULL PRIMARY KEY,
  "name" TEXT NOT NULL
);

CREATE TABLE "Post" (
  "id" SERIAL NOT NULL PRIMARY KEY,
  "title" TEXT NOT NULL,
  "content" TEXT,
  "published" BOOLEAN NOT NULL DEFAULT false,
  "likes" INTEGER,
  "views" INTEGER NOT NULL DEFAULT 0,
  "createdAt" TIMESTAMP(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  "authorId" INTEGER NOT NULL,
  "categoryId" TEXT,
  "keywords" TEXT[],
  FOREIGN KEY ("authorId") REFERENCES "User" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
  FOREIGN KEY ("categoryId") REFERENCES "Category" ("slug") ON DELETE SET NULL ON UPDATE CASCADE
);
CREATE INDEX "Post_authorId_idx" ON "Post" ("authorId");

CREATE TABLE "Tag" (
  "id" SERIAL NOT NULL PRIMARY KEY,
  "name" TEXT NOT NULL
);
CREATE UNIQUE INDEX "Tag_name_key" ON "Tag" ("name");

CREATE TABLE "orders" (
  "id" BIGINT NOT NULL PRIMARY KEY,
  "status" "order_status" NOT NULL DEFAULT 'pending',
  "total" DECIMAL(12, 2) NOT NULL DEFAULT 0,
  "placed_at" TIMESTAMP(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  "shipped_at" TIMESTAMP(3),
  "customer_id" INTEGER NOT NULL,
  FOREIGN KEY ("customer_id") REFERENCES "User" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE INDEX "orders_customer_id_idx" ON "orders" ("customer_id");

CREATE TABLE "order_items" (
  "order_id" BIGINT NOT NULL,
  "line" INTEGER NOT NULL,
  "product" TEXT NOT NULL,
  "quantity" INTEGER NOT NULL,
  "unit_price" DOUBLE PRECISION NOT NULL,
  "discount" DOUBLE PRECISION,
  PRIMARY KEY ("order_id", "line"),
  FOREIGN KEY ("order_id") REFERENCES "orders" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE TABLE "refunds" (
  "id" SERIAL NOT NULL PRIMARY KEY,
  "amount" DOUBLE PRECISION NOT NULL,
  "order_id" BIGINT NOT NULL,
  "line" INTEGER NOT NULL,
  FOREIGN KEY ("order_id", "line") REFERENCES "order_items" ("order_id", "line") ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE TABLE "Session" (
  "id" UUID NOT NULL PRIMARY KEY,
  "device" TEXT,
  "expiresAt" TIMESTAMP(3) NOT NULL,
  "userId" INTEGER NOT NULL,
  FOREIGN KEY ("userId") REFERENCES "User" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE TABLE "Sample" (
  "id" SERIAL NOT NULL PRIMARY KEY,
  "text" TEXT NOT NULL,
  "textOpt" TEXT,
  "int" INTEGER NOT NULL,
  "intOpt" INTEGER,
  "big" BIGINT NOT NULL,
  "bigOpt" BIGINT,
  "float" DOUBLE PRECISION NOT NULL,
  "floatOpt" DOUBLE PRECISION,
  "decimal" DECIMAL(65,30) NOT NULL,
  "decimalOpt" DECIMAL(65,30),
  "bool" BOOLEAN NOT NULL,
  "boolOpt" BOOLEAN,
  "date" TIMESTAMP(3) NOT NULL,
  "dateOpt" TIMESTAMP(3),
  "json" JSONB NOT NULL,
  "jsonOpt" JSONB,
  "bytes" BYTEA NOT NULL,
  "bytesOpt" BYTEA,
  "role" "Role" NOT NULL,
  "roleOpt" "Role",
  "uuidOpt" UUID,
  "texts" TEXT[],
  "ints" INTEGER[],
  "roles" "Role"[]
);

CREATE TABLE "_PostToTag" (
  "A" INTEGER NOT NULL,
  "B" INTEGER NOT NULL,
  PRIMARY KEY ("A", "B"),
  FOREIGN KEY ("A") REFERENCES "Post" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
  FOREIGN KEY ("B") REFERENCES "Tag" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE INDEX "_PostToTag_B_index" ON "_PostToTag" ("B");
