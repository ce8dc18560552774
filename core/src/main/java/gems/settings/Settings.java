package gems.settings;

import java.io.Serializable;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * The settings that were given or chosen, as text by name. Immutable.
 *
 * @param values sorted by name
 */
public record Settings(Map<String, String> values) implements Serializable {
  /** Nothing given: every setting has its default. */
  public static final Settings NONE = new Settings(Map.of());

  /** Copies the map. */
  public Settings {
    values = Collections.unmodifiableMap(new TreeMap<>(values));
  }

  /** Whether the setting was given or chosen. */
  public boolean has(Setting<?> setting) {
    return values.containsKey(setting.name());
  }

  /** The value, or else the default. A setting whose default depends on the data must be set. */
  public <T> T get(Setting<T> setting) {
    String text = values.get(setting.name());
    return text != null
        ? setting.parse(text)
        : Objects.requireNonNull(setting.fallback(), setting.name());
  }

  /** The value, or else the one supplied. */
  public <T> T getOr(Setting<T> setting, T other) {
    return has(setting) ? get(setting) : other;
  }

  /** Whether a choice has this word as its value. */
  public boolean is(Setting<String> setting, String word) {
    if (!setting.choices().contains(word)) {
      throw new IllegalArgumentException(setting.name() + " is never " + word);
    }
    return word.equals(values.getOrDefault(setting.name(), setting.fallback()));
  }

  /** The method, on which much else depends. */
  public LearningMethod method() {
    return get(LearningSettings.METHOD);
  }

  /** Whether the atoms are local. Defaults must have been filled in, as they are in a model. */
  public boolean isLocal() {
    return getOr(LearningSettings.LOCAL, false);
  }

  /** Sets a value, after checking it. */
  public <T> Settings with(Setting<T> setting, T value) {
    return withText(setting, String.valueOf(value));
  }

  /** Sets a value unless there is one. */
  public <T> Settings withDefault(Setting<T> setting, T value) {
    return has(setting) ? this : with(setting, value);
  }

  /** Sets a value from text, after checking it. */
  public Settings withText(Setting<?> setting, String text) {
    Map<String, String> more = new TreeMap<>(values);
    more.put(setting.name(), String.valueOf(setting.parse(text)));
    return new Settings(more);
  }

  /** Forgets a value. */
  public Settings without(Setting<?> setting) {
    Map<String, String> fewer = new TreeMap<>(values);
    fewer.remove(setting.name());
    return new Settings(fewer);
  }
}
