package io.leafcast.cli.internal.help;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Says how a command's {@link HelpPage} orders its options. */
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
public @interface HelpLayout {
  /** The options that come first. By default they are all those that have no group. */
  String[] common() default {};

  /** Groups besides those of the settings and of Kafka. */
  Group[] groups() default {};

  /**
   * The topics that the command uses, such as "models". The options that rename the others are
   * accepted, so that one set of flags suits every command, but they are not listed.
   */
  String[] topics() default {};

  /** Options under one heading. */
  @interface Group {
    String heading();

    String[] options();
  }
}
