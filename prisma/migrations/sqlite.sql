CREATE TABLE "User" (
  "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
  "email" TEXT NOT NULL,
  "name" TEXT NOT NULL,
  "nick" TEXT,
  "age" INTEGER,
  "dateOfBirth" DATETIME NOT NULL,
  "createdAt" DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP,
  "deletedAt" DATETIME,
  "role" TEXT NOT NULL DEFAULT 'USER',
  "score" REAL NOT NULL DEFAULT 0,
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
  "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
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
  "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
  "title" TEXT NOT NULL,
  "content" TEXT,
  "published" BOOLEAN NOT NULL DEFAULT false,
  "likes" INTEGER,
  "views" INTEGER NOT NULL DEFAULT 0,
  "createdAt" DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP,
  "authorId" INTEGER NOT NULL,
  "categoryId" TEXT,
  FOREIGN KEY ("authorId") REFERENCES "User" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
  FOREIGN KEY ("categoryId") REFERENCES "Category" ("slug") ON DELETE SET NULL ON UPDATE CASCADE
);
CREATE INDEX "Post_authorId_idx" ON "Post" ("authorId");

CREATE TABLE "Tag" (
  "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
  "name" TEXT NOT NULL
);
CREATE UNIQUE INDEX "Tag_name_key" ON "Tag" ("name");

CREATE TABLE "orders" (
  "id" BIGINT NOT NULL PRIMARY KEY,
  "status" TEXT NOT NULL DEFAULT 'pending',
  "total" DECIMAL NOT NULL DEFAULT 0,
  "placed_at" DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP,
  "shipped_at" DATETIME,
  "customer_id" INTEGER NOT NULL,
  FOREIGN KEY ("customer_id") REFERENCES "User" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE INDEX "orders_customer_id_idx" ON "orders" ("customer_id");

CREATE TABLE "order_items" (
  "order_id" BIGINT NOT NULL,
  "line" INTEGER NOT NULL,
  "product" TEXT NOT NULL,
  "quantity" INTEGER NOT NULL,
  "unit_price" REAL NOT NULL,
  "discount" REAL,
  PRIMARY KEY ("order_id", "line"),
  FOREIGN KEY ("order_id") REFERENCES "orders" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE TABLE "refunds" (
  "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
  "amount" REAL NOT NULL,
  "order_id" BIGINT NOT NULL,
  "line" INTEGER NOT NULL,
  FOREIGN KEY ("order_id", "line") REFERENCES "order_items" ("order_id", "line") ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE TABLE "Session" (
  "id" TEXT NOT NULL PRIMARY KEY,
  "device" TEXT,
  "expiresAt" DATETIME NOT NULL,
  "userId" INTEGER NOT NULL,
  FOREIGN KEY ("userId") REFERENCES "User" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE TABLE "Sample" (
  "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
  "text" TEXT NOT NULL,
  "textOpt" TEXT,
  "int" INTEGER NOT NULL,
  "intOpt" INTEGER,
  "big" BIGINT NOT NULL,
  "bigOpt" BIGINT,
  "float" REAL NOT NULL,
  "floatOpt" REAL,
  "decimal" DECIMAL NOT NULL,
  "decimalOpt" DECIMAL,
  "bool" BOOLEAN NOT NULL,
  "boolOpt" BOOLEAN,
  "date" DATETIME NOT NULL,
  "dateOpt" DATETIME,
  "json" JSONB NOT NULL,
  "jsonOpt" JSONB,
  "bytes" BLOB NOT NULL,
  "bytesOpt" BLOB,
  "role" TEXT NOT NULL,
  "roleOpt" TEXT,
  "uuidOpt" TEXT
);

CREATE TABLE "_PostToTag" (
  "A" INTEGER NOT NULL,
  "B" INTEGER NOT NULL,
  PRIMARY KEY ("A", "B"),
  FOREIGN KEY ("A") REFERENCES "Post" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
  FOREIGN KEY ("B") REFERENCES "Tag" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE INDEX "_PostToTag_B_index" ON "_PostToTag" ("B");
