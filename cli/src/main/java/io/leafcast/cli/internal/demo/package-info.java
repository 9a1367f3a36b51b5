/** The demo, which runs the other commands' code step by step in one JVM. */
@NullMarked
package io.leafcast.cli.internal.demo;

import org.jspecify.annotations.NullMarked;
