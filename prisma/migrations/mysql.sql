CREATE TABLE `User` (
  `id` INTEGER NOT NULL PRIMARY KEY AUTO_INCREMENT,
  `email` VARCHAR(191) NOT NULL,
  `name` VARCHAR(191) NOT NULL,
  `nick` VARCHAR(191),
  `age` INTEGER,
  `dateOfBirth` DATETIME(3) NOT NULL,
  `createdAt` DATETIME(3) NOT NULL DEFAULT CURRENT_TIMESTAMP(3),
  `deletedAt` DATETIME(3),
  `role` ENUM('USER', 'EDITOR', 'ADMIN') NOT NULL DEFAULT 'USER',
  `score` DOUBLE NOT NULL DEFAULT 0,
  `active` BOOLEAN NOT NULL DEFAULT true,
  `verified` BOOLEAN,
  `settings` JSON,
  `managerId` INTEGER,
  INDEX `User_dateOfBirth_idx` (`dateOfBirth`),
  INDEX `User_managerId_idx` (`managerId`),
  UNIQUE INDEX `User_email_key` (`email`),
  FOREIGN KEY (`managerId`) REFERENCES `User` (`id`) ON DELETE SET NULL ON UPDATE CASCADE
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci;

CREATE TABLE `Profile` (
  `id` INTEGER NOT NULL PRIMARY KEY AUTO_INCREMENT,
  `bio` VARCHAR(191),
  `website` VARCHAR(191),
  `public` BOOLEAN NOT NULL DEFAULT true,
  `userId` INTEGER NOT NULL,
  UNIQUE INDEX `Profile_userId_key` (`userId`),
  FOREIGN KEY (`userId`) REFERENCES `User` (`id`) ON DELETE CASCADE ON UPDATE CASCADE
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci;

CREATE TABLE `Category` (
  `slug` VARCHAR(191) NOT NULL PRIMARY KEY,
  `name` VARCHAR(191) NOT NULL
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci;

CREATE TABLE `Post` (
  `id` INTEGER NOT NULL PRIMARY KEY AUTO_INCREMENT,
  `title` VARCHAR(191) NOT NULL,
  `content` TEXT,
  `published` BOOLEAN NOT NULL DEFAULT false,
  `likes` INTEGER,
  `views` INTEGER NOT NULL DEFAULT 0,
  `createdAt` DATETIME(3) NOT NULL DEFAULT CURRENT_TIMESTAMP(3),
  `authorId` INTEGER NOT NULL,
  `categoryId` VARCHAR(191),
  INDEX `Post_authorId_idx` (`authorId`),
  FOREIGN KEY (`authorId`) REFERENCES `User` (`id`) ON DELETE CASCADE ON UPDATE CASCADE,
  FOREIGN KEY (`categoryId`) REFERENCES `Category` (`slug`) ON DELETE SET NULL ON UPDATE CASCADE
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci;

CREATE TABLE `Tag` (
  `id` INTEGER NOT NULL PRIMARY KEY AUTO_INCREMENT,
  `name` VARCHAR(191) NOT NULL,
  UNIQUE INDEX `Tag_name_key` (`name`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci;

CREATE TABLE `orders` (
  `id` BIGINT NOT NULL PRIMARY KEY,
  `status` ENUM('pending', 'paid', 'shipped', 'cancelled') NOT NULL DEFAULT 'pending',
  `total` DECIMAL(12, 2) NOT NULL DEFAULT 0,
  `placed_at` DATETIME(3) NOT NULL DEFAULT CURRENT_TIMESTAMP(3),
  `shipped_at` DATETIME(3),
  `customer_id` INTEGER NOT NULL,
  INDEX `orders_customer_id_idx` (`customer_id`),
  FOREIGN KEY (`customer_id`) REFERENCES `User` (`id`) ON DELETE CASCADE ON UPDATE CASCADE
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci;

CREATE TABLE `order_items` (
  `order_id` BIGINT NOT NULL,
  `line` INTEGER NOT NULL,
  `product` VARCHAR(191) NOT NULL,
  `quantity` INTEGER NOT NULL,
  `unit_price` DOUBLE NOT NULL,
  `discount` DOUBLE,
  PRIMARY KEY (`order_id`, `line`),
  FOREIGN KEY (`order_id`) REFERENCES `orders` (`id`) ON DELETE CASCADE ON UPDATE CASCADE
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci;

CREATE TABLE `refunds` (
  `id` INTEGER NOT NULL PRIMARY KEY AUTO_INCREMENT,
  `amount` DOUBLE NOT NULL,
  `order_id` BIGINT NOT NULL,
  `line` INTEGER NOT NULL,
  FOREIGN KEY (`order_id`, `line`) REFERENCES `order_items` (`order_id`, `line`) ON DELETE CASCADE ON UPDATE CASCADE
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci;

CREATE TABLE `Session` (
  `id` VARCHAR(191) NOT NULL PRIMARY KEY,
  `device` VARCHAR(191),
  `expiresAt` DATETIME(3) NOT NULL,
  `userId` INTEGER NOT NULL,
  FOREIGN KEY (`userId`) REFERENCES `User` (`id`) ON DELETE CASCADE ON UPDATE CASCADE
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci;

CREATE TABLE `Sample` (
  `id` INTEGER NOT NULL PRIMARY KEY AUTO_INCREMENT,
  `text` VARCHAR(191) NOT NULL,
  `textOpt` VARCHAR(191),
  `int` INTEGER NOT NULL,
  `intOpt` INTEGER,
  `big` BIGINT NOT NULL,
  `bigOpt` BIGINT,
  `float` DOUBLE NOT NULL,
  `floatOpt` DOUBLE,
  `decimal` DECIMAL(65,30) NOT NULL,
  `decimalOpt` DECIMAL(65,30),
  `bool` BOOLEAN NOT NULL,
  `boolOpt` BOOLEAN,
  `date` DATETIME(3) NOT NULL,
  `dateOpt` DATETIME(3),
  `json` JSON NOT NULL,
  `jsonOpt` JSON,
  `bytes` LONGBLOB NOT NULL,
  `bytesOpt` LONGBLOB,
  `role` ENUM('USER', 'EDITOR', 'ADMIN') NOT NULL,
  `roleOpt` ENUM('USER', 'EDITOR', 'ADMIN'),
  `uuidOpt` VARCHAR(191)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci;

CREATE TABLE `_PostToTag` (
  `A` INTEGER NOT NULL,
  `B` INTEGER NOT NULL,
  PRIMARY KEY (`A`, `B`),
  FOREIGN KEY (`A`) REFERENCES `Post` (`id`) ON DELETE CASCADE ON UPDATE CASCADE,
  FOREIGN KEY (`B`) REFERENCES `Tag` (`id`) ON DELETE CASCADE ON UPDATE CASCADE
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci;
