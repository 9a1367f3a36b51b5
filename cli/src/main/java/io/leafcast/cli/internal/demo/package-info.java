/** The demo: the other commands' code, run in one JVM as a story. */
@NullMarked
package io.leafcast.cli.internal.demo;

import org.jspecify.annotations.NullMarked;
