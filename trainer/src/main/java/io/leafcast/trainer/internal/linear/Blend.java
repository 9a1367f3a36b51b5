package io.leafcast.trainer.internal.linear;

/**
 * How the linear layer is fitted: as a correction to a blend of the trees' margin and that of a
 * regression without trees.
 */
public record Blend(double treeFactor, double linearFactor, Penalties correction) {}
