/** Shows progress on the terminal, and listens for signals. */
@NullMarked
package io.leafcast.cli.internal.terminal;

import org.jspecify.annotations.NullMarked;
