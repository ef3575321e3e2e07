// NestJS keeps a method's route and guards as metadata of its function.
import "reflect-metadata";
import { Egg, hatchEggs } from "@egg/egg";
import {
  type CanActivate,
  Controller,
  type ExecutionContext,
  Get,
  Module,
  Query,
  UseGuards,
} from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import { findAdmin, getAdmin, remove } from "./accounts.js";

class AdminOnly implements CanActivate {
  canActivate(context: ExecutionContext) {
    return !!findAdmin(context.switchToHttp().getRequest().headers.cookie);
  }
}

const job = hatchEggs.with({ strict: true });

@Controller()
class Items {
  @Get("get-job-guard")
  @job
  @UseGuards(AdminOnly)
  async getJobGuard(@Query("id") id: string, admin = Egg(getAdmin)) {
    return await remove(id, admin);
  }

  @Get("get-guard-job")
  @UseGuards(AdminOnly)
  @job
  async getGuardJob(@Query("id") id: string, admin = Egg(getAdmin)) {
    return await remove(id, admin);
  }

  @job
  @Get("job-get-guard")
  @UseGuards(AdminOnly)
  async jobGetGuard(@Query("id") id: string, admin = Egg(getAdmin)) {
    return await remove(id, admin);
  }

  @job
  @UseGuards(AdminOnly)
  @Get("job-guard-get")
  async jobGuardGet(@Query("id") id: string, admin = Egg(getAdmin)) {
    return await remove(id, admin);
  }

  @UseGuards(AdminOnly)
  @Get("guard-get-job")
  @job
  async guardGetJob(@Query("id") id: string, admin = Egg(getAdmin)) {
    return await remove(id, admin);
  }

  @UseGuards(AdminOnly)
  @job
  @Get("guard-job-get")
  async guardJobGet(@Query("id") id: string, admin = Egg(getAdmin)) {
    return await remove(id, admin);
  }
}

@Module({ controllers: [Items] })
class App {}

const app = await NestFactory.create(App, { logger: ["error"] });
await app.listen(0, "127.0.0.1");
console.log(await app.getUrl());
