# See docs/production.md. The secret "leafcast" is made by hand, so that it is in no repository.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [run.yaml, serve.yaml]
images:
  # Build it from the target "leafcast" of the checkout's Dockerfile, and push it to a registry of your own.
  - {name: leafcast, newName: registry.example.com/leafcast, newTag: 0.1.0}
configMapGenerator:
  - name: leafcast
    literals: [LEAFCAST_NAME=default, LEAFCAST_TIMEOUT=200ms]
