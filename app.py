"""The app: `streamlit run app.py`. The page list is in spdecore/ui/navigation.py."""

from spdecore.ui.navigation import navigation

navigation().run()
