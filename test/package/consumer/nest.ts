// A NestJS controller with the decorators above and below its route decorators. Prints what it answers over loopback.
import { Controller, Get, Module, Param } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { cache, limit, stateOf } from 'underway/core';

@Controller('books')
class Books {
  executions = 0;

  @cache()
  @Get('above/:id')
  async above(@Param('id') id: string) {
    return `${id}:${++this.executions}`;
  }

  @Get('below/:id')
  @cache()
  async below(@Param('id') id: string) {
    return `${id}:${++this.executions}`;
  }

  @cache()
  @Get('between/:id')
  @limit(1)
  async between(@Param('id') id: string) {
    return `${id}:${++this.executions}`;
  }
}

@Module({ controllers: [Books] })
class App {}

async function main() {
  const app = await NestFactory.create(App, { logger: false, forceCloseConnections: true });
  await app.listen(0, '127.0.0.1');
  const answers = [];
  for (const path of ['above/a', 'above/a', 'below/a', 'below/a', 'between/a', 'between/b', 'between/a']) {
    answers.push(await (await fetch(`${await app.getUrl()}/books/${path}`)).text());
  }
  const books = app.get(Books);
  console.log(answers.join(' '), stateOf(books, 'below').status);
  await app.close();
}

void main();
