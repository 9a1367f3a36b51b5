/** The commands that change or list a model topic. */
@NullMarked
package io.leafcast.cli.internal.releases;

import org.jspecify.annotations.NullMarked;
