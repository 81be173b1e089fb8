from django.apps import AppConfig


class DocketsConfig(AppConfig):
    name = "firmwatt.dockets"

    def ready(self) -> None:
        from firmwatt.dockets import audit

        audit.connect()
