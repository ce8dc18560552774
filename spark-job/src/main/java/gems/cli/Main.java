package gems.cli;

import gems.data.BadInputException;
import gems.data.Credentials;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/** The entry point of {@code ./gems} and {@code spark-submit}. */
public final class Main {
  private static final int BAD_INPUT = 2;
  private static final int FAILURE = 1;

  /** Made on demand, since reading the flags of every command would slow each start. */
  private static final Map<String, Supplier<Command>> COMMANDS = new LinkedHashMap<>();

  static {
    COMMANDS.put("inspect", InspectCommand::new);
    COMMANDS.put("train", TrainCommand::new);
    COMMANDS.put("encode", EncodeCommand::new);
    COMMANDS.put("decode", DecodeCommand::new);
    COMMANDS.put("reconstruct", ReconstructCommand::new);
    COMMANDS.put("denoise", DenoiseCommand::new);
    COMMANDS.put("inpaint", InpaintCommand::new);
    COMMANDS.put("score", ScoreCommand::new);
    COMMANDS.put("evaluate", EvaluateCommand::new);
    COMMANDS.put("export", ExportCommand::new);
    COMMANDS.put("prepare", PrepareCommand::new);
    COMMANDS.put("generate", GenerateCommand::new);
    COMMANDS.put("compare", CompareCommand::new);
    COMMANDS.put("report", ReportCommand::new);
  }

  private Main() {}

  /** Runs a command. Success returns, because YARN reads an exit call as a failure. */
  public static void main(String[] words) {
    int status =
        run(
            new PrintWriter(System.out, true, StandardCharsets.UTF_8),
            new PrintWriter(System.err, true, StandardCharsets.UTF_8),
            Console::isTerminal,
            words);
    if (status != 0) {
      System.exit(status);
    }
  }

  /** Runs a command and returns its exit status. */
  static int run(PrintWriter out, PrintWriter err, String... words) {
    return run(out, err, () -> false, words);
  }

  static int run(PrintWriter out, PrintWriter err, BooleanSupplier isTerminal, String... words) {
    if (words.length == 0 || List.of("-h", "--help", "--help-all", "help").contains(words[0])) {
      overview(words.length == 0 ? err : out);
      return words.length == 0 ? BAD_INPUT : 0;
    }
    try {
      Supplier<Command> maker = COMMANDS.get(words[0]);
      if (maker == null) {
        throw BadInputException.of(
            "Unknown command '%s'. The commands are %s.",
            words[0], String.join(", ", COMMANDS.keySet()));
      }
      Command command = maker.get();
      command.console = new Console(err, isTerminal);
      CommandLine line = parser(command).setOut(out).setErr(err);
      String[] flags = Arrays.copyOfRange(words, 1, words.length);
      configPath(flags).ifPresent(path -> ConfigFile.apply(path, command, Main::isKnown));
      line.parseArgs(flags);
      if (command.help || command.helpAll) {
        out.append(Help.of(command, command.helpAll)).flush();
      } else {
        command.run();
      }
      return 0;
    } catch (ParameterException e) {
      err.printf(
          "gems: %s. See 'gems %s --help'.%n",
          Credentials.hide(String.valueOf(e.getMessage())), words[0]);
      return BAD_INPUT;
    } catch (Exception | OutOfMemoryError e) {
      return report(e, err);
    }
  }

  private static CommandLine parser(Command command) {
    CommandLine line =
        new CommandLine(command)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExpandAtFiles(false)
            .setOverwrittenOptionsAllowed(true);
    SettingFlags.declare(command.spec, command.declaredSettings());
    return line;
  }

  private static Optional<String> configPath(String[] flags) {
    for (int i = flags.length - 1; i >= 0; i--) {
      if (flags[i].startsWith("--config=")) {
        return Optional.of(flags[i].substring("--config=".length()));
      }
      if (flags[i].equals("--config") && i + 1 < flags.length) {
        return Optional.of(flags[i + 1]);
      }
    }
    return Optional.empty();
  }

  static boolean isKnown(String key) {
    return COMMANDS.containsKey(key)
        || COMMANDS.values().stream()
            .anyMatch(maker -> parser(maker.get()).getCommandSpec().findOption("--" + key) != null);
  }

  private static void overview(PrintWriter writer) {
    writer.printf("Usage: gems COMMAND [FLAGS]%nDictionary learning for signals on graphs.%n%n");
    COMMANDS.forEach(
        (name, maker) ->
            writer.printf(
                "  %-12s %s",
                name,
                Help.wrapped(
                        maker
                            .get()
                            .getClass()
                            .getAnnotation(CommandLine.Command.class)
                            .description()[0],
                        15)
                    .stripLeading()));
    writer.printf(
        "%n'gems COMMAND --help' shows a command's everyday flags, and --help-all the rest.%n%nExample:%n  gems train --signals signals.csv --nodes nodes.csv --model model%n");
  }

  private static int report(Throwable failure, PrintWriter err) {
    Optional<BadInputException> refusal = BadInputException.causeOf(failure);
    if (refusal.isPresent()) {
      err.println(Credentials.hide("gems: " + refusal.get().getMessage()));
      return BAD_INPUT;
    }
    StringWriter text = new StringWriter();
    if (failure instanceof UncheckedIOException) {
      text.append("gems: ").append(failure.getMessage());
    } else if (failure instanceof OutOfMemoryError) {
      text.append("gems: out of memory. Raise GEMS_MEMORY, or spark-submit's --driver-memory.");
    } else {
      failure.printStackTrace(new PrintWriter(text));
    }
    err.println(Credentials.hide(text.toString().stripTrailing()));
    return FAILURE;
  }
}
