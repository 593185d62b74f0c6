from semdesk.cli.app import main

main()
